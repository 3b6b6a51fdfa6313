# Four agents need only linear time on a dynamic ring. Two pairs of a watcher and a
# scout walk opposite ways, and one missing edge cannot stop both.

algorithm(
    about = "two cautious pairs, one in each direction",
    agents = 4,
    communication = "f2f",
    starts = "co-located",
    max_rounds = "3n",
)

memory(role = "watcher", way = CW, stage = "ready")

def init(me, id):
    me.role = ("watcher", "scout")[id % 2]
    me.way = (CW, CCW)[id // 2]

def message(me):
    return (me.role, me.way)

def step(me, view):
    if me.stage == "due" and view.count(("scout", me.way)):
        me.stage = "safe"
    if me.stage == "safe":
        if move(me.way, "the next node is safe"):
            me.stage = "ready"
    elif me.role == "scout":
        scout(me)
    else:
        watcher(me, view)

def scout(me):
    if me.stage == "ready":
        if move(me.way, "it probes"):
            me.stage = "away"
    elif move(-me.way, "it has survived"):
        me.stage = "safe"

def watcher(me, view):
    if me.stage == "due":
        claim(me.way, "the scout did not come back")
    elif view.open(me.way):
        me.stage = "away" if me.stage == "ready" else "due"

invariant(
    "watchers-survive",
    lambda before, after: "a watcher enters the black hole",
    when = lambda act: act.died and act.before.role == "watcher",
    about = "only scouts die",
)

goal("both-scouts-die", lambda before, after: after.dead == 2, when = lambda act: act.died)
