"""When a given route leaves, how fast it drives and where its driver rests.

Everything here works on a `RouteProfile`, which `route_profile.py` lays out and `driving.py` drives.
`estimate.py` gives the search a quick cost, `scheduler.py` finds the best timetable, and `readout.py` reads
off the figures that users see.
"""
