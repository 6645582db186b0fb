-- A worker process as the campaign sees it. Callbacks only note what happened: libuv ends the
-- program if one raises an error, so all decisions are made outside them.

local failure = require "p4spectec.base.failure"
local uv = require "luv"
local wire = require "p4spectec.campaign.wire"

---@class p4spectec.campaign.Process
---@field exit? { code: integer, signal: integer }
---@field private received string
---@field private printed string the end of what it wrote to its standard streams
---@field private open integer how many of its streams have not ended
---@field private handles userdata[]
local Process = {}
Process.__index = Process

local KEPT_OUTPUT = 2000

local MAIN = "package.path, package.cpath = %q, %q require 'p4spectec.campaign.worker'()"

function Process:listen(pipe, take)
  self.open = self.open + 1
  pipe:read_start(function(_, bytes)
    if bytes then return take(bytes) end
    pipe:read_stop()
    self.open = self.open - 1
  end)
end

function Process:listen_to_all(replies, standard_streams)
  self:listen(replies, function(bytes)
    self.received = self.received .. bytes
  end)
  for _, pipe in ipairs(standard_streams) do
    self:listen(pipe, function(bytes)
      self.printed = (self.printed .. bytes):sub(-KEPT_OUTPUT)
    end)
  end
end

---Raises a failure if the process cannot be started.
---@return p4spectec.campaign.Process
function Process.start()
  local self = setmetatable({ received = "", printed = "", open = 0 }, Process)
  local out, err, requests, replies = uv.new_pipe(), uv.new_pipe(), uv.new_pipe(), uv.new_pipe()
  self.requests, self.handles = requests, { out, err, requests, replies }
  -- In a group of its own it does not get the terminal's Ctrl-C, and is killed with its children.
  local handle, pid = uv.spawn(uv.exepath(), {
    args = { "-e", MAIN:format(package.path, package.cpath) },
    stdio = { nil, out, err, requests, replies },
    detached = true,
  }, function(code, signal)
    self:kill()
    self.exit = { code = code, signal = signal }
  end)
  if not handle then
    self:close()
    failure.give_up("cannot start a worker: " .. pid)
  end
  self.pid = pid
  table.insert(self.handles, handle)
  self:listen_to_all(replies, { out, err })
  return self
end

---@param message table
function Process:send(message)
  self.printed = ""
  self.requests:write(wire.encode(message))
end

---@return table? message
---@return integer[]? counters
function Process:receive()
  local message, counters
  self.received, message, counters = wire.decode(self.received)
  return message, counters
end

---Tells the worker that no more will come, so that it ends.
function Process:dismiss()
  self.requests:shutdown()
end

function Process:kill()
  if not self.exit then uv.kill(-self.pid, "sigkill") end
end

---Whether it has ended, and all that it wrote has arrived.
---@return boolean
function Process:is_gone()
  return self.exit ~= nil and self.open == 0
end

---@return boolean
function Process:ran_out_of_memory()
  return self.exit.signal == uv.constants[wire.OUT_OF_MEMORY:upper()]
    or self.printed:find "not enough memory\n$" ~= nil
end

local function signal_name(number)
  for _, name in ipairs { "SIGSEGV", "SIGABRT", "SIGKILL", "SIGTERM", "SIGBUS", "SIGFPE" } do
    if uv.constants[name] == number then return name end
  end
  return "signal " .. number
end

---How it ended, with its last words.
---@return string
function Process:obituary()
  local exit, words = self.exit, self.printed:match "^%s*(.-)%s*$"
  local how = exit.signal ~= 0 and "was ended by " .. signal_name(exit.signal)
    or "exited with status " .. exit.code
  return "the worker " .. how .. (words ~= "" and ": " .. words or "")
end

function Process:close()
  for _, handle in ipairs(self.handles) do
    handle:close()
  end
end

return Process
