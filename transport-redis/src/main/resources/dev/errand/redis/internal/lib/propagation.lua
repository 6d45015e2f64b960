-- Passes a run's ending, replay or deletion on to its dependents and children. One script updates a
-- bounded number of them. The run stays in PROPAGATION until all are up to date, so any later
-- script can carry on.

do
  local budget = PROPAGATION_BUDGET

  function Propagation.push(run)
    Index.add(PROPAGATION, now, run.id)
    Propagation.queue = run.queue
  end

  -- Records that the run has changed, if it has dependents or children.
  function Propagation.add(run)
    if run.extra.pins or run.extra.family then
      Propagation.push(run)
    end
  end

  -- Returns whether work is left for another script.
  function Propagation.propagate()
    while true do
      local id = Index.soonest(PROPAGATION) and Index.slice(PROPAGATION, 0, 1)[1]
      local run = id and Runs.get(id)
      if not id then
        return false
      elseif not run then
        Index.remove(PROPAGATION, id)
      elseif budget <= 0 then
        Operation.work[Propagation.queue or run.queue] = true
        return true
      else
        budget = budget - Dependencies.updateDependents(run, budget)
        budget = budget - Children.cleanUp(run, budget)
        if budget > 0 then
          budget = budget - 1
          Index.remove(PROPAGATION, id)
          if not run.extra.pins and Runs.isPastRetention(run) then
            RunIndexer.unindex(run)
            Lifecycle.delete(run)
          end
        end
      end
    end
  end
end
