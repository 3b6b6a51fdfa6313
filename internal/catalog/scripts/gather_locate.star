# Gather&Locate and three of its procedures, with the same runs as their Go code. Proofs
# of those built-ins read this.

BUILT_IN = param("built-in", ["gather-locate", "gather-locate-whiteboard", "cautious-pendulum", "cautious-walk", "backward-cp"])
BOARDS = BUILT_IN == "gather-locate-whiteboard"
PENDULUM = BUILT_IN == "cautious-pendulum"
WALK = BUILT_IN == "cautious-walk"
BACKWARD = BUILT_IN == "backward-cp"  # its starts are given in Go, from the memories of init

algorithm(
    agents = 2 if WALK else 3,
    communication = "whiteboard" if BOARDS else "f2f" if PENDULUM else "pebble",
    starts = "co-located" if PENDULUM or WALK else "scattered",
    ring = "static" if WALK else "dynamic",
)

PHASE1 = param("phase1", "6n", "rounds in Phase 1")
PHASE2 = param("phase2", "4n^2", "rounds in Phase 2")
if BACKWARD:
    PHASE1, PHASE2 = 0, 1  # with a clock that stays at 0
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

def init(me, id):
    if PENDULUM:
        me.role = ("leader", "avanguard", "retroguard-out")[id]
    elif BACKWARD:
        me.role = ("aggressive", "retroguard-out", "probing")[id]

def step(me, view):
    if PHASE1 < 0 or PHASE2 < 0 or THRESHOLD < 0:
        fail("a parameter is negative")
    PROCEDURES[me.role](me, view)
    if me.role in TIMED and not WALK and not BACKWARD and me.clock <= PHASE1 + PHASE2:
        me.clock += 1

# What all procedures share.

def become(me, role):
    me.role = role
    me.clock, me.offset, me.departure, me.absences, me.expecting = 0, 0, 0, 0, False
    if not BOARDS:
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
    pebbles = view.whiteboard if BOARDS else view.pebbles
    return pebbles > 0 and pebbles > int(taking) + view.count("returned")

def take_pebble(view):
    if BOARDS:
        write(max(view.whiteboard, 1) - 1)
    else:
        take()

def drop_pebble(view):
    if BOARDS:
        write(view.whiteboard + 1)
    else:
        drop()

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
    if not WALK and me.clock >= PHASE1 + PHASE2 and not view.open(CCW):
        become(me, "scout")
        forward(me, view)
    elif move(CCW, "it is due back at its pebble"):
        me.role = "returned"

def grouped(me, view):
    if me.role == "returned":
        take_pebble(view)
    if me.expecting and missing_return(me, view.count("returned")):
        return
    if WALK or me.clock < PHASE1:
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
        drop_pebble(view)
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
            take_pebble(view)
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
