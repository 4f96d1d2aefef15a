"""The load of the second-order potential that the free surface forces."""
