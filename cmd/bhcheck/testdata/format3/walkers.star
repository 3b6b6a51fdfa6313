# Two pairs of an explorer and a witness, as a program. A stored checkpoint names this text.
algorithm(agents = 4, communication = "f2f", starts = "co-located", max_rounds = "4n")
PATIENCE = param("patience", "2", "rounds with the edge present before a claim")
memory(side = CW)
def init(me, id):
    me.side = CW if id < 2 else CCW
def message(me):
    return me.side

def go(route, why = "on its way"):
    for d in route:
        while not move(d, why):
            pass

def explorer(me, view):
    for k in range(1, n):
        go((me.side, -me.side, me.side), why = "node {} of {}".format(k, n - 1))

def witness(me, view):
    for safe in range(n):
        open_rounds = 0
        while open_rounds < PATIENCE:
            if view.open(me.side):
                open_rounds += 1
            stay("%d nodes are safe" % safe)
        if not view.count(me.side):
            claim(me.side, "no return in round " + str(view.round))
        go((me.side,))

ROLES = {0: witness, 1: explorer}
def program(me, view):
    ROLES[view.id % 2](me, view)
