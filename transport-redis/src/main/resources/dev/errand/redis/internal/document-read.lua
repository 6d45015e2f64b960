#!lua flags=no-writes
--include request
-- Request: a collection, and names. Reply: how many of the names were examined, and then the name and
-- the document of each that exists. A document is its version, a colon and its content.
local key = PREFIX .. 'documents:' .. request[1]
local reply, bytes = { 0 }, 0

for i, name in ipairs(request[2]) do
  local document = call('HGET', key, name)
  if document then
    reply[#reply + 1] = name
    reply[#reply + 1] = document
    bytes = bytes + #document
  end
  reply[1] = i
  if bytes >= PORTION_BYTES then
    break
  end
end
return reply
