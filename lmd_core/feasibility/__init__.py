"""What can be settled before a search: the number of L-CDPs, refusals, and a siting that fits."""
