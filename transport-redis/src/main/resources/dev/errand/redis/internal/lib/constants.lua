-- The constants of all scripts. This file is never sent to Redis: LuaConstants.java writes each
-- value in place of its name. A constant therefore costs no time, and takes none of the 200 locals
-- and 60 upvalues that Lua allows a function. A value must be a whole number or a quoted word.
--
-- RulesConstantsTest checks the first two sections against the Java code.

-- 1. The numbers of the rules. dev.errand.rules.Constants has the same, and explains each.

local BUDGET = 500
local PROMOTION_BUDGET = 1000
local PROPAGATION_BUDGET = 1000
local SWEEP_BUDGET = 2000
local GATE_BUDGET = 2000
local SESSION_BUDGET = 10
local ENDINGS_PER_BATCH = 250
local MAX_CLAIM_BYTES = 8388608 -- 8 MiB
local MAX_INLINE_BYTES = 2048
local ERRORS_KEPT = 10
local LOSSES_BEFORE_QUARANTINE = 2
local LOSSES_BEFORE_DEAD_LETTER = 5
local UNKNOWN_TASK_TIMEOUT = 3600000
local SWEEP_DELAY = 1000
local DISCARDED_RETENTION = 60000
local RESERVATION_TIMEOUT = 250
local BREAKER_RETENTION = 86400000
local MAX_BUCKET_RETENTION = 35184372088832 -- 2^45
local UNLIMITED_ROOM = 1099511627776 -- 2^40
local TIME_RANGE = 281474976710656 -- 2^48
local MAX_PRIORITY = 9
local QUARANTINED_LANE, NORMAL_LANE = 'a', 't'
local CHILD_OPEN, CHILD_ENDED = 0, 1

-- 2. The bounds of the SPI, and the codes of enums. The codes are stored, and the scripts compare
-- them by order: `state > RUNNING` means that a run has ended, and `kind <= BREAKER` that a gate
-- counts room.

local PORTION_BYTES = 4194304 -- 4 MiB
local MAX_EXAMINED, MAX_NAMED = 1000, 20
local ANY_TOKEN = 0
local SCHEDULED, WAITING, QUEUED, RUNNING, SUCCEEDED, FAILED, CANCELLED = 1, 2, 3, 4, 5, 6, 7
local SLOTS, RATE, BREAKER, TURN, SHARED, EXCLUSIVE, DROP, DEBOUNCE = 1, 2, 3, 4, 5, 6, 7, 8
local DONE, WRONG_STATE, KEY_TAKEN, GONE = 0, 1, 2, 3
-- The verdicts of dependencies.lua.
local OPEN, MET, BROKEN, NEVER = 0, 1, 2, 3
-- The reasons that the scripts give. Codes.java also has those that only workers give.
local REASON_NONE, REASON_REQUESTED, REASON_REPLACED, REASON_EXPIRED = 0, 1, 2, 3
local REASON_DROPPED, REASON_DEPENDENCY, REASON_WORKERS_LOST, REASON_UNKNOWN_TASK = 4, 5, 6, 7

-- 3. What only the Redis store has. Its Java classes read the values that they need from here.

local FORMAT = 1
local ID_LENGTH = 26
-- The bits of a run's `flags`.
local NEEDS_GATES, HAS_TURN = 1, 2
-- The kinds of settlement in a request. The first three follow an attempt.
local SETTLE_SUCCEEDED, SETTLE_RETRIED, SETTLE_FAILED = 1, 2, 3
local SETTLE_RELEASED, SETTLE_DROPPED, SETTLE_LIMITED, SETTLE_SUSPENDED = 4, 5, 6, 7

-- Positions in a call (see run-rules.lua).
local CALL_ID, CALL_TASK, CALL_QUEUE, CALL_PRIORITY, CALL_BODY, CALL_GATES = 1, 2, 3, 4, 5, 6
local CALL_AT, CALL_DELAY, CALL_EXPIRES_AFTER = 7, 8, 9
local CALL_KEY, CALL_REPLACING, CALL_UNIQUE_FOR, CALL_DEPENDS_ON = 10, 11, 12, 13

-- Positions in a decoded gate spec.
local KIND, NAME, COUNT, PERIOD, BOUND = 1, 2, 3, 4, 5

-- Positions in a wait queue, which is stored as this list. GateRecord.java explains the fields.
local WAIT_NAME, WAIT_QUEUE, PRIORITY, RESERVED, WAITERS = 1, 2, 3, 4, 5
local SINCE, EARLIEST, WAITER_GATES = 6, 7, 8

-- Positions in a loaded compact gate (see compact-gates.lua).
local C_COUNT, C_HELD, C_RESERVED, C_WAITERS, C_SINCE, C_EARLIEST = 1, 2, 3, 4, 5, 6
local C_WAIT_NAME, C_NAME, C_MARKED = 7, 8, 9
