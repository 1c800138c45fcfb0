"""Small probabilities, in the space of independent standard normal scores."""
