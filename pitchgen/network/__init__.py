"""The tracker's network: its input features, its weights, and the file that holds them."""
