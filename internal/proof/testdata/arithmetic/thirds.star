# The clock gives the beat, and a third of it is the distance from the start.
algorithm(agents = 2, communication = "f2f", starts = "co-located", ring = "static")
memory(clock = 0, steps = 0)
def step(me, view):
    beat, me.clock = me.clock % 3, me.clock + 1
    if beat < 2 and view.id == 1:
        move([CW, CCW][beat])
    elif beat == 2 and view.others:
        me.steps += 1
        move(CW)
    elif beat == 2:
        claim(me.clock // 3 - me.steps)
