"""What a report shows of one design: its drawing, vibration, life and devices."""
