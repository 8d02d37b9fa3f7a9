"""The Passerby program: tracking, headset, people, pictures, recordings and the command line."""

__all__: list[str] = []
