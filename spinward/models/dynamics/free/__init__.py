"""Free vibration: modes, critical speeds and stability."""
