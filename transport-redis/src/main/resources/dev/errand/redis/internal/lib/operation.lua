-- One atomic change. The files that `--include rules` stands for (see Scripts.java) hold the same
-- rules, under the same names, as the Java package dev.errand.rules. Change both together.

-- The modules that refer to each other are declared here, and filled in by their own files.
local RunIndexer, Lifecycle, Keys, Gates, GateScheduler = {}, {}, {}, {}, {}
local Dependencies, Children, Propagation, CompactGates = {}, {}, {}, {}

-- The subjects of the hints to publish (a set of queues, and lists of ids), and the worker's
-- notices.
local Operation = { work = {}, changed = {}, stopped = {}, ended = {}, notices = {} }

function Operation.notice(run)
  local notices = Operation.notices
  notices[#notices + 1] = { run.id, run.task, run.queue, run.state, run.reason }
end

function Operation.nextSequence()
  return call('HINCRBY', META, 'sequence', 1)
end

-- Calls `action` with each run that an index has listed, and drops the entries that have none.
function Operation.each(key, ids, action)
  for _, id in ipairs(Runs.load(ids)) do
    local run = Runs.get(id)
    if run then
      action(run)
    else
      Index.remove(key, id)
    end
  end
  return #ids
end
