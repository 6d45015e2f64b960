-- The session that a request comes from. The request's first item is a list: number, lease, queues,
-- tasks.

local Session = { number = request[1][1], queues = request[1][3], knows = {} }
Session.name = digits(Session.number)
for _, task in ipairs(request[1][4]) do
  Session.knows[task] = true
end

function Session.isRegistered()
  return call('HEXISTS', SESSIONS, Session.name) == 1
end

function Session.renew()
  Index.add(LEASES, later(now, request[1][2]), Session.name)
end
