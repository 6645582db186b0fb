-- Starts a switch, adds an entry and sends a packet. Run it from the project's root.
local p4spectec = require "p4spectec"

local program = assert(p4spectec.check "examples/forward.p4")
local switch = assert(program:start())
switch:table("hosts"):add { match = { destination = 0x02 }, action = "send", args = { port = 7 } }

local frame = "\0\0\0\0\0\2" .. "\0\0\0\0\0\1" .. "\x88\xb5" .. "hello"
for _, out in ipairs(assert(switch:send(1, frame))) do
  print(("port %d: %s"):format(out.port, out.bytes:sub(15))) --> port 7: hello
end
