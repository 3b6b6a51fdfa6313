# Anonymous twins with no orientation break their tie by a contest. The loser scouts, in the
# frame of the winner.
algorithm(agents = 2, communication = "whiteboard", starts = "co-located", ring = "static", identifiers = False, orientation = "none")
memory(stage = "new", scout = False, way = CW)
NEXT = {"new": "rivals", "rivals": "out", "out": "back", "back": "on", "on": "out"}
def step(me, view):
    if me.stage == "new":
        write(1)
    elif me.stage == "rivals":
        me.scout, me.way = view.lost, CW if view.board_aligned else CCW
    elif me.scout:
        move(-me.way if me.stage == "back" else me.way)
    elif me.stage == "on" and view.others:
        move(me.way)
    elif me.stage == "on":
        claim(me.way)
    me.stage = NEXT[me.stage]
