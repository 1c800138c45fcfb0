"""The equations of motion in modal coordinates, which every solver works in."""
