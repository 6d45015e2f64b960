#!lua flags=allow-oom
--include rules
-- Passes changes on to more dependents and children. Reply: 1 if others are left.

local unfinished = Propagation.propagate()
Operation.commit()
return { unfinished and 1 or 0 }
