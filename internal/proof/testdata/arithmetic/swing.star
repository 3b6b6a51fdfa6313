# One agent stays at home. The other goes ever further, and each time reports where it goes next.
algorithm(agents = 2, communication = "f2f", starts = "co-located", ring = "static")
memory(plan = ("home", 0), at = 0, waited = 0)
def init(me, id):
    if id == 1:
        me.plan = ("back", 1)
def message(me):
    return me.plan
def step(me, view):
    role, reach = me.plan
    if role == "home":
        reports = [far for _, (_, far) in view.peers]
        if reports:
            me.plan, me.waited = (role, max(reports)), 0
        elif me.waited > 2 * reach:
            claim(reach)
        else:
            me.waited += 1
    elif me.at == 0 or role == "out" and me.at < reach:
        me.plan = ("out", reach)
        me.at += int(move(CW))
    else:
        me.plan = ("back", reach + 1 if role == "out" else reach)
        me.at -= int(move(CCW))
