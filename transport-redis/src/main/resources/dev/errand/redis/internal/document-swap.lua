#!lua flags=allow-oom
--include rules run-rules
-- Request: a name, a collection, and swaps. A swap is a list: a document's name, the version
-- expected, the content or false, and calls. Answer: for each swap the receipts of its calls, or 0
-- if the version was another. It is allowed on a server that is out of memory, so that an operator
-- can still place a strike or pause a schedule.
local version, collection, swaps = unpack(request, 1, 3)
local key = PREFIX .. 'documents:' .. collection

local function swap(name, expected, content, calls)
  if string.match(call('HGET', key, name) or '', '^[^:]*') ~= expected then
    return 0
  end
  if content then
    call('HSET', key, name, version .. ':' .. content)
  else
    call('HDEL', key, name)
  end
  call('PUBLISH', CHANNEL .. 'document', collection .. '/' .. name)
  return (RunRules.submit(calls))
end

return Operation.once(version, function()
  local answers, unchanged = {}, true
  for i, each in ipairs(swaps) do
    answers[i] = swap(unpack(each, 1, 4))
    unchanged = unchanged and answers[i] == 0
  end
  return answers, unchanged
end)
