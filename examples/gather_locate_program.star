# Gather&Locate (arXiv:2404.15132) as a program, with a function for each procedure and role
# of the paper, and its lemmas. It has the costs of the built-in gather-locate.

algorithm(
    about = "Gather&Locate: gather by cautious steps, then search together",
    agents = 3,
    communication = "pebble",
    starts = "scattered",
    max_rounds = "8n^2+8n",
    max_moves = "24n^2+24n",
)

PHASE1 = param("phase1", "6n", "rounds in Phase 1")
PHASE2 = param("phase2", "4n^2", "rounds in Phase 2")
THRESHOLD = param("threshold", "2n", "counted rounds after which a report has failed")

memory(
    role = "ready",
    phase = 1,      # for the lemmas
    offset = 0,     # from the node where the pendulum started
    departure = 0,  # the Retroguard is testing the node at offset -departure
    absences = 0,   # rounds that a leader has counted since the last report
)

# The roles of an agent that is with its group, and has no part in a search yet.
GROUP = ("ready", "returned", "crossing")

def message(me):
    return me.role

def program(me, view):
    while phase(me, view) == 1:
        joint_cw(me, view)
    while True:
        choose_search(me, view)

def phase(me, view):
    me.phase = 1 if view.round <= PHASE1 else 2 if view.round <= PHASE1 + PHASE2 else 3
    return me.phase

# JointCW, in Phase 1: groups walk clockwise by cautious steps, and merge when they meet.

def joint_cw(me, view):
    if me.role != "ready" or view.count("returned", "crossing"):
        me.role = "ready" if move(CW, "the next node is known to be safe") else "crossing"
    elif on_pebble(me, view):
        await_return(view, "returned")
    elif view.open(CW) and rank(view, GROUP) == view.count(*GROUP):
        probe(me, view)
    else:
        stay()

def probe(me, view):
    """A cautious step. If the agent dies, its pebble marks the black hole."""
    drop()
    move(CW, "it probes the next node")
    me.role = "probing"
    while phase(me, view) < 3 or view.open(CCW):
        if move(CCW, "it is due back at its pebble"):
            me.role = "returned"
            take()
            return
    forward(me, view)

# Phases 2 and 3: the size of the group says which search begins.

def choose_search(me, view):
    size, late = 1 + view.count(*GROUP), phase(me, view) == 3
    if me.role == "returned" and view.count("aggressive"):
        me.role = "avanguard"
        cross(CW, "the next node is known to be safe")
        avanguard(me)
    elif size == 3:
        cautious_pendulum(me, view, rank(view, GROUP))
    elif size == 2:
        backward_cp(me, view, rank(view, GROUP))
    elif on_pebble(me, view) and (view.open(CW) or not late):
        me.role = "ready"
        await_return(view, "returned")
    elif not late:
        me.role = "ready"
        stay()
    else:
        if on_pebble(me, view) and me.role != "returned":
            take()  # Left here, it could be mistaken for the black-hole marker.
        me.role = "scout"
        move(CW, "it looks for the marker")
        forward(me, view)

# CautiousPendulum, for three agents.

def cautious_pendulum(me, view, rank):
    if rank == 0:
        leader(me, view)
    elif rank == 1:
        avanguard(me)
    else:
        retroguard(me, view)

def avanguard(me):
    me.role = "avanguard"
    while True:
        cross(CW, "it probes the next node")
        cross(CCW, "it is due back at the Leader")
        me.role = "avanguard-returned"
        if not move(CW, "the next node is known to be safe"):
            me.role = "avanguard"
            cross(CW, "the next node is known to be safe")
        me.role = "avanguard"

def retroguard(me, view):
    while True:
        me.role = "retroguard"
        me.departure += 1
        while me.offset > -me.departure:
            cross(CCW, "it tests one more node")
            me.offset -= 1
        me.role = "reporting"
        while not view.count("leader", "aggressive"):
            if move(CW, "it goes to report"):
                me.offset += 1

def leader(me, view):
    me.role = "leader"
    while True:
        watch(me, view)
        if wait(view):  # and so the Avanguard has left
            while not view.count("avanguard-returned"):
                watch(me, view)
                await_return(view, "avanguard-returned")
            follow(me, view)

def follow(me, view):
    me.role = "leader"
    watch(me, view)
    while not move(CW, "the next node is known to be safe"):
        watch(me, view)
    me.offset += 1

def watch(me, view):
    """The failed-report test, which a leader makes in every round."""
    if me.departure == 0 or view.count("reporting"):
        me.departure += 1
        me.absences = 0
    elif me.absences >= THRESHOLD:
        claim(-me.departure - me.offset, "the Retroguard did not report in time")
    elif not view.open(CW):
        me.absences += 1

# BackwardCP, for two: the Aggressive Leader heads for the first pebble. If that pebble's
# owner comes back, the three go on as a CautiousPendulum.

def backward_cp(me, view, rank):
    if rank == 1:
        retroguard(me, view)
    while me.role != "aggressive" or not view.count("returned"):
        marked, me.role = on_pebble(me, view), "aggressive"
        watch(me, view)
        if marked:
            await_return(view, "returned")
        elif move(CW, "it heads for the first pebble"):
            me.offset += 1
    follow(me, view)
    leader(me, view)

# Forward, for a Scout in Phase 3.

def forward(me, view):
    while not on_pebble(me, view):
        if me.role == "scout" and view.count("scout"):
            backward_cp(me, view, rank(view, ("scout",)))
        me.role = "scout"
        move(CW, "it looks for the marker")
    claim(1, "a Scout takes any pebble for the marker")

# What all procedures share.

def cross(direction, why):
    while not move(direction, why):
        pass

def wait(view):
    """Stays for a round, and returns whether the clockwise edge was present."""
    present = view.open(CW)
    stay("it waits")
    return present

def await_return(view, prober):
    if wait(view) and not view.count(prober):
        claim(1, "the probe did not come back")

def rank(view, roles):
    return len([id for id, role in view.peers if role in roles and id < view.id])

def on_pebble(me, view):
    """Whether a pebble lies here that no returned agent is taking in this round."""
    return view.pebbles > int(me.role == "returned") + view.count("returned")

# The lemmas. In a ring, the black hole is node 0.

def gathers(memory):
    return (memory.role in GROUP or memory.role == "probing") and memory.phase == 1

def opens_phase2(act):
    return gathers(act.before) and act.after.phase > 1

def base(agent):
    """The node from which an agent makes its cautious step."""
    return agent.node - 1 if agent.memory.role == "probing" else agent.node

def gathered(before, after):
    if before.terminated > 0:
        return True
    probers = [a for a in before.agents if a.memory.role == "probing"]
    if len(set([base(a) for a in before.agents])) > 1 or len(probers) > 1:
        return "Phase 2 begins with agents in different groups"
    return all([before.marks[base(a)] > 0 for a in probers])

def pebbles_accounted_for(before, after):
    if before.terminated > 0:
        return True
    expected = [0] * len(before.marks)
    expected[-1] = min(before.dead, 1)
    for a in before.agents:
        away = a.memory.role in ("probing", "returned")
        if a.carried != int(not away):
            return "Phase 2 begins with an agent carrying %d pebbles" % a.carried
        expected[base(a)] += int(away)
    return before.marks == tuple(expected)

invariant(
    "phase1-marker",
    lambda before, after: after.dead == 1 and after.marks[-1] > 0,
    when = lambda act: act.died and gathers(act.after),
    about = "at most one agent dies in Phase 1, and it leaves the black-hole marker",
)
invariant(
    "phase1-boundary",
    gathered,
    when = opens_phase2,
    about = "Phase 1 ends with the survivors on one node, but for one returning prober",
)
invariant(
    "pebble-invariant",
    pebbles_accounted_for,
    when = opens_phase2,
    about = "Phase 1 ends with every pebble carried, but for a prober's and the marker",
)
invariant(
    "aggressive-leader-survives",
    lambda before, after: "the Aggressive Leader enters the black hole",
    when = lambda act: act.died and act.after.role == "aggressive",
    about = "the Aggressive Leader never enters the black hole",
)
