# Both agents keep their position modulo n, and the one that waits claims the next.
algorithm(agents = 2, communication = "f2f", starts = "co-located", ring = "static")
memory(scout = False, beat = 0, at = 0, target = 0)
def init(me, id):
    me.scout = id == 1
def walk(me, direction):
    move(direction)
    me.at = (me.at + direction) % n
def step(me, view):
    if me.beat == 0:
        me.target = (me.at - 1) % n
    if me.beat == 2 and not view.others:
        claim((me.target - me.at) % n)
    elif me.beat == 2:
        walk(me, CCW)
    elif me.scout:
        walk(me, (CCW, CW)[me.beat])
    me.beat = (me.beat + 1) % 3
