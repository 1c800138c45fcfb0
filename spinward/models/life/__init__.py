"""Life: stress at the rotor's hot spots, its damage and fatigue, the shaft and the bearings.

A life is counted in runs, each a start, a hold and a stop. The laws have powers above 50, so lives
are carried as natural logarithms until `outputs` names them.
"""
