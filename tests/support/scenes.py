"""Small layouts that several tests use."""

from support.planning import parallel

LOOP = "example:loop"

# Two lines, each with a branch to one point: A-V and B-U ask for point 3 in both positions.
FORK = """
border W1
border E1
border W2
border E2
border Far
point 1 straight left clearance 30
point 2 straight right clearance 30
point 3 straight left clearance 30
track a from W1 to 1.tip length 400
  signal A at 300 main forward
  detector at 300
track b from 1.left to E1 length 900
  signal V at 500 main forward
  detector at 500
track c from W2 to 2.tip length 400
  signal B at 300 main forward
  detector at 300
track d from 2.right to E2 length 900
  signal U at 500 main forward
  detector at 500
track e from 1.right to 3.right length 80
  detector at 40
track f from 2.left to 3.left length 80
  detector at 40
track g from 3.tip to Far length 1200
  signal S at 60 main backward
  detector at 60
  signal T at 800 main backward
  detector at 800
"""

# A main line with a spur. Replace BEYOND by what lies on the spur, and END by the node at which it ends.
SPUR = """
border W
border E
END
point 1 straight left clearance 30
track a from W to 1.tip length 400
  signal A at 300 main shunt forward
  detector at 300
track b from 1.left to E length 900
  signal V at 500 main forward
  detector at 500
track spur from 1.right to Z length 300
  detector at 40
  BEYOND
"""


def spur(beyond="", end="border Z"):
    return SPUR.replace("BEYOND", beyond).replace("END", end)


# Four crossovers in a zigzag: three overlapping troughs, and five variants from A to V.
ZIGZAG = parallel(
    2, 1700, [(400, 0, 1), (600, 1, 0), (800, 0, 1), (1000, 1, 0)], A="0 300 >", B="1 300 >", V="0 1250 >", U="1 1250 >"
)


def slowed(text, speed, *tracks):
    lines = text.split("\n")
    return "\n".join(
        f"{line} speed {speed}" if line.split()[:2] in [["track", t] for t in tracks] else line for line in lines
    )


def diamond(node="crossing X", speed=""):
    """Two lines through one node with four ports, signalled from every side."""
    arms = [
        f"border {port}\ntrack {port}t from {port} to X.{port} length 900{speed}\n"
        f"  signal {port.upper()} at 800 main forward\n  detector at 800"
        for port in ("a1", "a2", "b1", "b2")
    ]
    return "\n".join([node, *arms])


# V stands 50 m before a crossover to the track of C-U.
FACING = parallel(2, 2000, [(950, 0, 1)], A="0 300 >", V="0 900 >", C="1 800 >", U="1 1500 >")
FACING = FACING.replace(
    "from 1.left to E0 length 1050\n  detector at 525", "from 1.left to E0 length 1050\n  detector at 60"
)


def contested(ahead_of_v="track a from W0 to 1.tip length 1000"):
    """Points 1 and 2 face each other along one track, of which the overruns of V and of K both reach the middle."""
    return f"""
        border W0
        border E0
        border W1
        border E1
        point 1 straight left
        point 2 straight left
        {ahead_of_v}
          signal A at 300 main forward
          detector at 300
          signal V at 950 main forward
          detector at 950
        track b from 1.left to E0 length 900
          detector at 60
        track shared from 1.right to 2.right length 400
          detector at 60
          detector at 340
        track c from E1 to 2.tip length 1000
          signal B at 300 main forward
          detector at 300
          signal K at 950 main forward
          detector at 950
        track d from 2.left to W1 length 900
          detector at 60
    """


CONTESTED = contested()


# An overrun of V can take points 1 and 2 into the overlap of U. Point 2's other leg leads to the line of C.
TURNING = """
border W0
border E0
border W1
border E1
border W2
border E2
point 1 straight left clearance 30
point 2 straight left clearance 30
point 3 straight left clearance 30
point 4 straight left clearance 30
track a from W0 to 1.tip length 1000
  signal A at 300 main forward
  detector at 300
  signal V at 950 main forward
  detector at 950
track b from 1.left to E0 length 900
  detector at 40
track c from 1.right to 2.tip length 80
  detector at 40
track d from 2.left to 3.right length 80
  detector at 40
track e from W1 to 3.left length 1000
  signal B at 300 main forward
  detector at 300
  signal U at 900 main forward
  detector at 900
track f from 3.tip to E1 length 900
  detector at 40
track g from 2.right to 4.right length 600
  detector at 40
  detector at 560
track h from W2 to 4.left length 1000
  signal C at 900 main forward
  detector at 900
track i from 4.tip to E2 length 900
  detector at 40
"""

# The lines of V and U join at point 1, and part again at point 2.
MERGE_AND_PART = """
border W0
border W1
border E0
border E1
point 1 straight left clearance 30
point 2 straight left clearance 30
track a from W0 to 1.left length 1000
  signal A at 300 main forward
  detector at 300
  signal V at 900 main forward
  detector at 900
track b from W1 to 1.right length 1000
  signal B at 300 main forward
  detector at 300
  signal U at 900 main forward
  detector at 900
track c from 1.tip to 2.tip length 80
  detector at 40
track d from 2.left to E0 length 900
  detector at 40
track e from 2.right to E1 length 900
  detector at 40
"""
