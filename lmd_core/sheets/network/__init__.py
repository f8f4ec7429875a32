"""The network: shops and the depot, with their positions."""
