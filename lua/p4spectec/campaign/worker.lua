-- The main program of a worker process. It loads the spec once, then answers one test at a time.

local uv = require "luv"
local wire = require "p4spectec.campaign.wire"

local received = ""

local function receive()
  while true do
    local message
    received, message = wire.decode(received)
    if message then return message end
    local bytes = uv.fs_read(wire.REQUESTS, 1 << 16, -1)
    if not bytes or bytes == "" then return nil end
    received = received .. bytes
  end
end

local function send(message, counters)
  local bytes = wire.encode(message, counters)
  while bytes ~= "" do
    bytes = bytes:sub(assert(uv.fs_write(wire.REPLIES, bytes, -1)) + 1)
  end
end

---Runs in a thread and a Lua state of its own, so that it acts while a test is busy. It also ends
---the worker if the campaign is killed.
local function watch(parent, limit, signal)
  local luv = require "luv"
  while luv.os_getppid() == parent do
    if luv.resident_set_memory() > limit then luv.kill(luv.os_getpid(), signal) end
    luv.sleep(20)
  end
  luv.kill(0, "sigkill")
end

local function serve()
  require("p4spectec.core").pool_allocations(package.searchpath("p4spectec.core", package.cpath))
  local setup = receive()
  setup.watchdog = uv.new_thread(watch, setup.parent, setup.memory, wire.OUT_OF_MEMORY)
  local tester, reply = require(setup.tester).new(setup)
  send(reply)
  for test in receive do
    send(tester:answer(test))
  end
end

---An error ends the worker, as its state can no longer be trusted. Its last words say why.
return function()
  local finished, problem = pcall(serve)
  if not finished then io.stderr:write("\n", tostring(problem), "\n") end
  os.exit(finished)
end
