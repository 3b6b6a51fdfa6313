# Every action gives a counter as its reason.
algorithm(agents = 2, communication = "f2f", starts = "co-located", ring = "static")
memory(scout = False, beat = 0, steps = 0)
def init(me, id):
    me.scout = id == 1
def step(me, view):
    if me.beat == 2 and not view.others:
        claim(CW, "lost after {} of {size} nodes".format(me.steps, size = n))
    elif me.beat == 2:
        move(CW, "node " + str(me.steps + 1) + " is safe")
        me.steps += 1
    elif me.scout:
        move((CW, CCW)[me.beat], ", ".join(["probe", repr(me.steps), "%x is 50%% of %r" % (me.steps // 2, (me.steps, n))]))
    else:
        stay(("waits at %(at)d" % {"at": me.steps}).upper())
    me.beat = (me.beat + 1) % 3
