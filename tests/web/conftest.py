import pytest

PLAYERS = """Player,Pos,ADP,Points
Ada Oak,RB,1,200
Bo Elm,WR,2,190
Cy Núñez,QB,3,300
D.J. Ash,QB,4,280
Eve Fir,RB,5,150
Flo Yew,WR,6,140
Gus Bay,QB,7,250
<img src=x onerror=alert(1)>,RB,8,100
=1+1,WR,9,90
Jo Box,RB,10,80
Kit Fig,WR,11,70
__proto__,RB,12,60
"""


@pytest.fixture
def players(tmp_path):
    path = tmp_path / "players.csv"
    path.write_text(PLAYERS, encoding="utf-8")
    return path
