-- The end of every script that writes.

-- Propagates the changes, releases the waiters that they made room for, writes everything, and
-- publishes the hints. Returns 1 if dependents or children are still to be updated, or else 0.
function Operation.commit()
  local unfinished = Propagation.queue and Propagation.propagate()
  GateScheduler.releaseWaiters()
  GateScheduler.commit()
  RunIndexer.commit()
  Index.commit()
  if not storedFormat then
    call('HSET', META, 'format', FORMAT)
  end
  local queues = {}
  for name in pairs(Operation.work) do
    queues[#queues + 1] = name
  end
  local hints = {
    work = concat(queues, '\n'),
    changed = concat(Runs.commit()) .. concat(Operation.changed),
    stop = concat(Operation.stopped),
    ended = concat(Operation.ended),
  }
  local batch = ENDINGS_PER_BATCH * ID_LENGTH
  for at = 1, notesEndings and #hints.ended or 0, batch do
    call('ZADD', PREFIX .. 'endings', digits(now), digits(now) .. ' ' .. sub(hints.ended, at, at + batch - 1))
  end
  for topic, subjects in pairs(hints) do
    if subjects ~= '' then
      call('PUBLISH', CHANNEL .. topic, subjects)
    end
  end
  return unfinished and 1 or 0
end

-- Applies a change once, however often the client sends the request with this name. `change`
-- returns the answer, and true if repeating it would return the same and change nothing, so that
-- the reply need not be kept. The reply is the answer and the result of Operation.commit.
function Operation.once(name, change)
  local key = PREFIX .. 'reply:' .. name
  local earlier = call('GET', key)
  if earlier then
    return cmsgpack.unpack(earlier)
  end
  local answer, repeatable = change()
  local reply = { answer, Operation.commit() }
  if not repeatable then
    call('SET', key, cmsgpack.pack(reply), 'PX', digits(replyRetention))
  end
  return reply
end
