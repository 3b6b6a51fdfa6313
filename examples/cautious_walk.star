# A first algorithm. The scout tries the next node and comes back; if it does not,
# the watcher knows where the black hole is. Try it with --ring dynamic too.

algorithm(
    about = "a scout probes while a watcher waits",
    agents = 2,
    communication = "f2f",
    starts = "co-located",
    ring = "static",
    max_rounds = "3n",
)

memory(role = "watcher", stage = "ready")

def init(me, id):
    if id == 1:
        me.role = "scout"

def message(me):
    return me.role

def step(me, view):
    if me.stage == "due" and view.count("scout"):
        me.stage = "safe"

    if me.stage == "safe":
        if move(CW, "the next node is safe"):
            me.stage = "ready"
    elif me.role == "scout":
        if me.stage == "ready" and move(CW, "it probes"):
            me.stage = "away"
        elif me.stage == "away" and move(CCW, "it has survived"):
            me.stage = "safe"
    elif me.stage == "due":
        claim(CW, "the scout did not come back")
    elif view.open(CW):
        me.stage = "away" if me.stage == "ready" else "due"
