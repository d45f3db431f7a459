# What the shipped models learn from. `make train` trains each of them afresh from this.
#
# `sets` are source/instrument in the recordings' manifests, and `programs` are General MIDI's,
# from FluidR3 and MuseScore General. docs/training.md credits each source.
# `weights` is as many as the excitation's busiest preset has the cycles and the flash for.
# `development` sets are never trained on: they choose the thresholds, within `most_ms` for single
# notes. A test keeps both kinds apart from each other, and from the sets that are only quoted.

seed: 1
takes: 3200  # of 10 s, for each model
rounds: 6
steps: 8000
rooms: conner_ir/room/[1a-h]*.flac  # the others are kept for measuring
noises: [blanket, body_percussion, speech_commands]
voices:  # with the SHA-256 of each .onnx, and of its .onnx.json
  en/en_US/ljspeech/medium/en_US-ljspeech-medium:
    - 6f52a751e2349abe7a76735eb09dc1875298c77ea2342ffd2fef79ff81b87f22
    - 141d612cc0a95ed7efc1ca936b845c2364967f2e9217c5dbfcf69fc4d6c65860
  en/en_US/john/medium/en_US-john-medium:
    - 789c6c875726e627ddee93d51d8727859abe9c091c3d141591f4b83c2072e988
    - af60f177b6b550f3d7a302720c0fb89e7f94a82b5dca464775ef63b1c69ba09a
readings: 14  # of 15 s, by each voice. espeak-ng speaks as many again.

models:
  blown:
    most_ms: 33
    weights: 520
    development:
      clarinet: [vonk/clarinet, timgm6mb, librispeech, esc10]
      clarinet-full: [vonk/clarinet]
      alto-sax: [fuga_m10/sax, karoryfer_weresax, vonk/sax]
      tenor-sax: [vcsl_tenor]
      oboe: [timgm6mb]
      bassoon: [vsco/bassoon]
      flute: [timgm6mb]
      recorder: [fuga_m7/recorder]
      whistle: [fuga_m7/whistle]
      harmonica: [vcsl_harmonica]
      trumpet: [vonk/trumpet]
      horn: [vsco/horn]
      trombone: [vsco/trombone]
      tuba: [karoryfer_wartuba]
    training:
      clarinet: {share: 4, sets: [iowa/clarinet], programs: [72, 69]}
      clarinet-full: {share: 1.5, sets: [iowa/clarinet], programs: [72, 70]}
      flute: {share: 3, sets: [ixox, vsco/flute], programs: [74, 75]}
      whistle: {share: 0.5, sets: [ixox], programs: [73, 79]}
      harmonica: {share: 0.5, programs: [23, 22]}
      trumpet: {share: 2, sets: [vsco/trumpet, mtg_soprano], programs: [57, 60]}
      alto-sax: {share: 3, sets: [mtg_alto, mtg_soprano, mtg_tenor, karoryfer_bearsax], programs: [66]}
      tenor-sax: {share: 1.5, sets: [mtg_tenor, mtg_baritone, karoryfer_bearsax], programs: [67]}
      trombone: {share: 1.5, sets: [winer/bassoon], programs: [58, 61]}
      tuba: {share: 1, sets: [winer/bassoon], programs: [59, 71]}
  bowed:
    most_ms: 65
    weights: 480
    development:
      violin: [fuga_m7/violin, bachviolin_kim, vsco/violin, librispeech]
      viola: [timgm6mb]
      cello: [flcellogrl]
      double-bass: [vsco/double_bass]
    training:
      violin:
        share: 5
        sets: [iowa/violin, bachviolin_garner, karoryfer_bigcat, winer/cello]
        programs: [41, 42, 111]
      cello:
        share: 3
        sets: [karoryfer_bigcat, winer/cello, karoryfer_meatbass, iowa/violin]
        programs: [43, 42]
      double-bass: {share: 1, sets: [karoryfer_meatbass, karoryfer_bigcat], programs: [44]}
  plucked:
    most_ms: 34
    weights: 560
    development:
      guitar: [guitarset, allan764, iowa_guitar, librispeech, esc10]
      guitar-drop-d: [iowa_guitar]
      bass: [karoryfer_growly]
      ukulele: [timgm6mb]
      banjo: [ganjo]
    training:
      guitar:
        share: 6
        sets: [cycfi_q, freepats_fsbs, freepats_spanish, karoryfer_shiny, learman_martin, quartertone, tarane468]
        programs: [25, 26, 27, 28]
      guitar-drop-d:  # electric, and picked hard: a low note is slow to outweigh its octave
        {share: 1.5, sets: [cycfi_q, karoryfer_shiny], programs: []}
      bass:
        share: 2.5
        sets: [cycfi_q, freepats_yr, karoryfer_killer, karoryfer_meatbass]
        programs: [33, 34, 35]
      ukulele: {share: 0.5, sets: [freepats_spanish, quartertone], programs: [25]}
      banjo: {share: 0.5, sets: [karoryfer_shiny/guitar], programs: [106]}
  struck:
    most_ms: 26
    weights: 380
    development:
      piano: [freepats_oldfb, timgm6mb, librispeech]
    training:
      piano:
        sets: [iowa/piano, splendid, freepats_kw, headroom, vcsl_steinway, vcsl_yamaha]
        programs: [1, 4]
  sung:
    most_ms: 80
    weights: 700
    development:
      voice: [pjs, vocadito, timgm6mb]
    training:
      voice: {sets: [karoryfer_hadzifia], programs: [54, 53]}
