# What the shipped models learn from. `make train` trains each of them afresh from this.
#
# `sets` are source/instrument in the recordings' manifests, and `programs` are General MIDI's,
# from FluidR3 and MuseScore General. docs/training.md credits each source.
# No player that docs/performance.md quotes may be added here: a test checks.

takes: 4500  # of 10 s, for each model
rounds: 6
steps: 10000
rooms: conner_ir/room/[1a-h]*.flac  # the others are kept for measuring
noises: [blanket, body_percussion, speech_commands]
voices: [en/en_US/ljspeech/medium/en_US-ljspeech-medium, en/en_US/john/medium/en_US-john-medium]
readings: 14  # of 15 s, by each voice. espeak-ng speaks as many again.

models:
  blown:
    seed: 1
    lessons:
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
    seed: 1
    lessons:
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
    seed: 3
    lessons:
      guitar:
        share: 6
        sets: [cycfi_q, freepats_fsbs, freepats_spanish, karoryfer_shiny, learman_martin, quartertone, tarane468]
        programs: [25, 26, 27, 28]
      bass:
        share: 2.5
        sets: [cycfi_q, freepats_yr, karoryfer_killer, karoryfer_meatbass]
        programs: [33, 34, 35]
      ukulele: {share: 0.5, sets: [freepats_spanish, quartertone], programs: [25]}
      banjo: {share: 0.5, sets: [karoryfer_shiny/guitar], programs: [106]}
  struck:
    seed: 1
    lessons:
      piano:
        sets: [iowa/piano, splendid, freepats_kw, headroom, vcsl_steinway, vcsl_yamaha]
        programs: [1, 4]
  sung:
    seed: 3
    lessons:
      voice: {sets: [karoryfer_hadzifia], programs: [54, 53]}
