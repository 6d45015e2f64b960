#!lua flags=no-writes
--include request
-- Request: a collection. Reply: the names of its documents.
return call('HKEYS', PREFIX .. 'documents:' .. request[1])
