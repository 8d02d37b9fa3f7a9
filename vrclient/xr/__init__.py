"""The OpenXR headset."""
