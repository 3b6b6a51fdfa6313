# Each pair gives up after a share of the ring, which is a parameter.
algorithm(agents = 4, communication = "f2f", starts = "co-located", ring = "static")
SHARES = {CW: param("most", "2n/3"), CCW: param("rest", "ceil(n/3) - 1")}
memory(scout = False, way = CW, beat = 0, steps = 0)
def init(me, id):
    me.scout = id % 2 == 1
    me.way = CW if id < 2 else CCW
def message(me):
    return me.way
def step(me, view):
    if me.steps >= SHARES[me.way]:
        return
    if me.beat == 2 and not view.count(me.way):
        claim(me.way)
    elif me.beat == 2:
        move(me.way)
        me.steps += 1
    elif me.scout:
        move(me.way if me.beat == 0 else -me.way)
    me.beat = (me.beat + 1) % 3
