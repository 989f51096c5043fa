NAME          SMALL
ROWS
 N  COST
 L  BUDGET
 E  BALANCE
COLUMNS
    X         COST               1.0   BUDGET             2.0
    X         BALANCE            1.0
    Y         BUDGET             1.5   BALANCE           -1.0
    Z         BUDGET             0.5
RHS
    RHS       BUDGET             4.0   BALANCE            0.5
RANGES
    RANGE     BUDGET             3.0
BOUNDS
 UP BOUND     Z                  2.5
 FR BOUND     Y
ENDATA
