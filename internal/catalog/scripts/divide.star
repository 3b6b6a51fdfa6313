# A reconstruction after Dobrev, Flocchini, Prencipe and Santoro, "Mobile Search for a Black
# Hole in an Anonymous Ring", made without the paper's full text.
#
# With no timing to go by, two agents halve the unexplored arc. Whoever finishes its half goes
# to the other's last safe node, and leaves a new share there.

algorithm(
    about = "two asynchronous agents keep halving the unexplored arc; a reconstruction after " +
            "Dobrev, Flocchini, Prencipe and Santoro, \"Mobile Search for a Black Hole in an Anonymous Ring\"",
    agents = 2,
    communication = "whiteboard",
    starts = "co-located",
    ring = "static",
    scheduler = "asynchronous",
)

memory(
    way = CW,             # in which it explores
    place = 0,            # its node, counted clockwise from the start
    depth = 0,            # how many nodes it has found safe
    share = 0,            # the depth up to which it is to explore
    stage = "exploring",  # or "probing", "returned" or "visiting"
)

def init(me, id):
    me.way = (CW, CCW)[id]
    me.share = (n // 2, (n - 1) // 2)[id]

# For each direction a whiteboard has a field for a new share, and a bit that says that the edge is safe.
# The field is a byte where that is enough: checkpoints hold these values.
WIDTH = 9 if n <= 255 else 13
SAFE = 1 << (WIDTH - 1)
SHARE = SAFE - 1

def shift(way):
    return 0 if way == CW else WIDTH

def note(board, way):
    return board >> shift(way) & SHARE

def safe(way):
    return SAFE << shift(way)

def go(me, way, why):
    move(way, why)
    me.place += way

def step(me, view):
    board = view.whiteboard
    if me.stage == "probing":
        me.stage = "returned"
        go(me, -me.way, "it has survived")
        return
    if me.stage != "visiting" and me.place == me.way * me.depth and note(board, me.way):
        me.share = note(board, me.way)
    if me.stage == "returned":
        me.stage = "exploring"
        me.depth += 1
        write(board | safe(me.way))
        go(me, me.way, "the next node is safe")
    elif me.stage == "exploring" and me.place != me.way * me.depth:
        go(me, me.way, "it goes back to its own side")
    elif me.stage == "exploring" and me.depth < me.share:
        me.stage = "probing"
        go(me, me.way, "it probes")
    else:
        visit(me, board)

def visit(me, board):
    """It walks to the other's last safe node, and there halves what is left."""
    me.stage = "visiting"
    if me.place * me.way > 0 or board & safe(-me.way):
        go(me, -me.way, "it looks for the other's last safe node")
        return
    left = n - 1 - me.depth - abs(me.place)
    if left == 1:
        claim(-me.way, "one node is left")
        return
    write(board & ~(SHARE << shift(-me.way)) | abs(me.place) + (left + 1) // 2 << shift(-me.way))
    me.share, me.stage = me.depth + left // 2, "exploring"
