-- A campaign of seeded random packets through forward.p4, checked against a model in Lua:
--
--   lua5.4 examples/random-packets.lua [SEED [PROGRAM.p4]]
local campaign = require "p4spectec.campaign"

local seed = assert(math.tointeger(tonumber(arg[1] or 1)), "the seed must be a whole number")
local program = arg[2] or (arg[0]:match "^.*/" or "") .. "forward.p4"

local TESTS, PACKETS, HOSTS, PORTS = 20, 50, 8, 4

---The model: a whole Ethernet frame leaves unchanged on the port of its destination, if it has one.
local function port_for(frame, hosts)
  return #frame >= 14 and hosts[(">I6"):unpack(frame)] or nil
end

local function random_frame()
  local frame = (">I6"):pack(math.random(HOSTS))
  for _ = 1, math.random(4, 24) do
    frame = frame .. string.char(math.random(0, 255))
  end
  return frame
end

local function hex(bytes)
  return ("%02x"):rep(#bytes):format(bytes:byte(1, -1))
end

local function random_commands()
  local lines, hosts = {}, {}
  for address = 1, HOSTS - 2 do
    hosts[address] = math.random(PORTS)
    lines[#lines + 1] = ("add hosts destination:%d send(port:%d)"):format(address, hosts[address])
  end
  for number = 1, PACKETS do
    -- STF watches the ports that a test names, so packets come in on each of them.
    local frame = random_frame()
    lines[#lines + 1] = ("packet %d %s"):format(number % PORTS + 1, hex(frame))
    local port = port_for(frame, hosts)
    if port then lines[#lines + 1] = ("expect %d %s $"):format(port, hex(frame)) end
  end
  return table.concat(lines, "\n")
end

local tests = {}
for number = 1, TESTS do
  math.randomseed(seed, number)
  local name = ("seed %d, test %d"):format(seed, number)
  tests[number] = { name = name, program = program, commands = random_commands() }
end

local report = assert(campaign.run(tests, { progress = true }))
io.write(report:format "text")
os.exit(report.ok)
