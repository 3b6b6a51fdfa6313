# Gather&Locate, with the same runs as the built-in gather-locate.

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
    clock = 0,          # rounds played, up to the first of Phase 3
    offset = 0,         # from the node where the procedure started
    departure = 0,      # the Retroguard is testing the node at offset -departure
    absences = 0,       # rounds that a leader has counted since the last report
    expecting = False,  # a prober that is alive must be back by the next round
)

GROUP = ("ready", "returned", "crossing")
TIMED = GROUP + ("probing",)
LEADERS = ("aggressive", "leader", "leader-waiting", "leader-crossing")

def message(me):
    return me.role

def anchor(me):
    return me.offset if me.departure > 0 else None

def step(me, view):
    PROCEDURES[me.role](me, view)
    if me.role in TIMED and me.clock <= PHASE1 + PHASE2:
        me.clock += 1

# What all procedures share.

def become(me, role):
    me.role = role
    me.clock, me.offset, me.departure, me.absences, me.expecting = 0, 0, 0, 0, False
    discard()

def walk(me, direction, why):
    moved = move(direction, why)
    if moved:
        me.offset += direction
    return moved

def rank(view, roles):
    return len([id for id, role in view.peers if role in roles and id < view.id])

def on_pebble(view, taking = False):
    """Whether a pebble lies here that no returned agent is taking in this round."""
    return view.pebbles > 0 and view.pebbles > int(taking) + view.count("returned")

def await_return(me, view):
    me.expecting = view.open(CW)
    stay("a probe is out")

def missing_return(me, returned):
    missing = me.expecting and not returned
    me.expecting = False
    if missing:
        claim(1, "the probe did not come back")
    return missing

# The three phases.

def probing(me, view):
    if me.clock >= PHASE1 + PHASE2 and not view.open(CCW):
        become(me, "scout")
        forward(me, view)
    elif move(CCW, "it is due back at its pebble"):
        me.role = "returned"

def grouped(me, view):
    if me.role == "returned":
        take()
    if me.expecting and missing_return(me, view.count("returned")):
        return
    if me.clock < PHASE1:
        joint_cw(me, view)
    else:
        dispatch(me, view)

def joint_cw(me, view):
    if me.role != "ready" or view.count("returned", "crossing"):
        me.role = "ready" if move(CW, "the next node is known to be safe") else "crossing"
    elif on_pebble(view):
        await_return(me, view)
    elif view.open(CW) and rank(view, GROUP) == view.count(*GROUP):
        me.role = "probing"
        drop()
        move(CW, "it probes the next node")

def dispatch(me, view):
    returned = me.role == "returned"
    size = 1 + view.count(*GROUP)
    if returned and view.count("aggressive"):
        start(me, view, "avanguard-crossing")
    elif size == 3:
        start(me, view, ("leader", "avanguard", "retroguard-out")[rank(view, GROUP)])
    elif size == 2:
        start_backward_cp(me, view, rank(view, GROUP), returned)
    elif me.clock < PHASE1 + PHASE2:
        me.role = "ready"
        if on_pebble(view, returned):
            await_return(me, view)
    elif not on_pebble(view, returned):
        become(me, "scout")
        forward(me, view, returned)
    elif view.open(CW):
        me.role = "ready"
        await_return(me, view)
    else:
        # Left here, the pebble could be mistaken for the black-hole marker.
        if not returned:
            take()
        become(me, "scout")
        move(CW, "it looks for the marker")

def start(me, view, role):
    become(me, role)
    PROCEDURES[role](me, view)

# Forward.

def scout(me, view):
    if not on_pebble(view) and view.count("scout"):
        start_backward_cp(me, view, rank(view, ("scout",)))
    else:
        forward(me, view)

def forward(me, view, taking = False):
    if on_pebble(view, taking):
        claim(1, "a Scout takes any pebble for the marker")
    else:
        move(CW, "it looks for the marker")

# BackwardCP.

def start_backward_cp(me, view, rank, taking = False):
    if rank == 0:
        become(me, "aggressive")
        seek_pebble(me, view, taking)
    else:
        start(me, view, "retroguard-out")

def aggressive(me, view):
    if view.count("returned"):
        me.role = "leader-crossing"
        leader(me, view)
    else:
        seek_pebble(me, view)

def seek_pebble(me, view, taking = False):
    if missing_return(me, False) or failed_report(me, view):
        return
    if on_pebble(view, taking):
        await_return(me, view)
    else:
        walk(me, CW, "it heads for the first pebble")

# CautiousPendulum.

def leader(me, view):
    if me.role == "leader-waiting" and view.count("avanguard-returned"):
        me.role = "leader-crossing"
    if missing_return(me, me.role == "leader-crossing") or failed_report(me, view):
        return
    if me.role == "leader-crossing":
        if walk(me, CW, "the next node is known to be safe"):
            me.role = "leader"
    elif me.role == "leader-waiting":
        await_return(me, view)
    elif view.open(CW):
        me.role = "leader-waiting"

def failed_report(me, view):
    if me.departure == 0 or view.count("retroguard-back"):
        me.departure += 1
        me.absences = 0
        counted = False
    else:
        counted = not view.open(CW)
    if me.absences >= THRESHOLD:
        claim(-me.departure - me.offset, "the Retroguard did not report in time")
        return True
    if counted:
        me.absences += 1
    return False

def avanguard(me, view):
    if me.role == "avanguard":
        if move(CW, "it probes the next node"):
            me.role = "avanguard-probing"
    elif me.role == "avanguard-probing":
        if move(CCW, "it is due back at the Leader"):
            me.role = "avanguard-returned"
    else:
        me.role = "avanguard" if move(CW, "the next node is known to be safe") else "avanguard-crossing"

def retroguard(me, view):
    if me.departure == 0 or me.role == "retroguard-back" and view.count(*LEADERS):
        me.role = "retroguard-out"
        me.departure += 1
    elif me.offset == -me.departure:
        me.role = "retroguard-back"
    if me.role == "retroguard-out":
        walk(me, CCW, "it tests one more node")
    else:
        walk(me, CW, "it goes to report")

PROCEDURES = {
    "ready": grouped,
    "returned": grouped,
    "crossing": grouped,
    "probing": probing,
    "scout": scout,
    "aggressive": aggressive,
    "leader": leader,
    "leader-waiting": leader,
    "leader-crossing": leader,
    "avanguard": avanguard,
    "avanguard-probing": avanguard,
    "avanguard-returned": avanguard,
    "avanguard-crossing": avanguard,
    "retroguard-out": retroguard,
    "retroguard-back": retroguard,
}

# The lemmas. In a ring, the black hole is node 0.

def opens_phase2(act):
    return act.before.role in TIMED and act.before.clock == PHASE1

def base(agent):
    """The node from which an agent makes its cautious step."""
    return agent.node - 1 if agent.memory.role == "probing" else agent.node

def marker_is_left(before, after):
    return after.dead == 1 and after.marks[-1] > 0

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
    marker_is_left,
    when = lambda act: act.died and act.before.role in TIMED and act.before.clock < PHASE1,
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

goal("third-agent-joins", when = lambda act: act.before.role == "aggressive" and act.after.role != "aggressive")
goal("scouts-pair", when = lambda act: act.before.role == "scout" and act.after.role == "aggressive")
goal("scout-on-pebble", when = lambda act: act.claimed and act.after.role == "scout")
