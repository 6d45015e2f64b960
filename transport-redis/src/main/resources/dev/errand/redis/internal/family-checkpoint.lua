#!lua flags=allow-oom
--include rules
-- Request: a run, its token, and the checkpoint. Reply: 1 if the claim holds.

local run = Children.claimed(request[1], request[2])
if run then
  Runs.setOverflow(run, 'checkpoint', request[3])
  Operation.commit()
end
return { run and 1 or 0 }
