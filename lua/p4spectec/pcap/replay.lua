-- Sends the packets of captures through a switch, and writes a capture for each port with output.

local Bar = require "p4spectec.base.progress"
local Traffic = require "p4spectec.pcap.traffic"
local failure = require "p4spectec.base.failure"
local files = require "p4spectec.base.files"
local lfs = require "lfs"
local location = require "p4spectec.base.location"
local merge = require "p4spectec.pcap.merge"
local pcap = require "p4spectec.pcap"

local ETHERNET = 1

---@class p4spectec.ReplayInput
---@field port integer
---@field path string
---@field reader? p4spectec.CaptureReader

---@class p4spectec.Replay
---@field inputs p4spectec.ReplayInput[]
---@field folder? string of the outputs
---@field print fun(text: string) takes traces and log lines
---@field traffic p4spectec.Traffic
---@field diagnostics p4spectec.Diagnostic[] warnings and notes
local Replay = {}
Replay.__index = Replay

local function must(result, problem)
  return result or error(problem)
end

---@param inputs p4spectec.ReplayInput[]
---@param folder? string
---@param print fun(text: string)
---@return p4spectec.Replay
function Replay.new(inputs, folder, print)
  local self = { inputs = inputs, folder = folder, print = print, traffic = Traffic.new() }
  self.diagnostics, self.writers, self.warned, self.sent = {}, {}, {}, 0
  return setmetatable(self, Replay)
end

---Warns once of each kind of thing in a file.
function Replay:warn(file, code, format, ...)
  if self.warned[code .. file] then return end
  self.warned[code .. file] = true
  local warning = { file = file, severity = "warning", code = code, message = format:format(...) }
  table.insert(self.diagnostics, warning)
end

-- Outputs

function Replay:output_path(port)
  return ("%s/%d.pcap"):format(self.folder:gsub("/$", ""), port)
end

---The ports that already have a capture in the folder.
function Replay:old_ports()
  local ports = {}
  for _, name in ipairs(self.folder and location.names_in(self.folder) or {}) do
    ports[#ports + 1] = (name == "0.pcap" or name:find "^[1-9]%d*%.pcap$")
        and math.tointeger(tonumber(name:sub(1, -6)))
      or nil
  end
  return ports
end

function Replay:prepare_folder()
  local made, message = files.make_folder(self.folder)
  if not made then failure.give_up(message) end
  for _, port in ipairs(self:old_ports()) do
    local identity = location.identity(self:output_path(port))
    for _, input in ipairs(identity and self.inputs or {}) do
      if location.identity(input.path) == identity then
        failure.give_up(
          "an output could replace this input; use another `-o`",
          { file = input.path }
        )
      end
    end
  end
end

function Replay:write(output, cause)
  local port = output.port
  self.writers[port] = self.writers[port]
    or must(pcap.create(self:output_path(port), { link_type = cause.link_type }))
  must(self.writers[port]:write { bytes = output.bytes, time = cause.time })
end

-- Packets

function Replay:check(packet, input)
  if packet.link_type ~= ETHERNET then
    local message = "packet %d has the link type %d, not Ethernet; packets are sent as they are"
    self:warn(input.name, "link-type", message, packet.ordinal, packet.link_type)
  end
  if packet.length > #packet.bytes then
    local message = "packet %d has only %d of its %d bytes; packets are sent as they are"
    self:warn(input.name, "partial-packet", message, packet.ordinal, #packet.bytes, packet.length)
  end
end

---The switch's clock stands at 0 for the first packet.
function Replay:set_clock(switch, packet, input)
  self.start = self.start or packet.time
  local elapsed = (packet.time - self.start) // 1000 - switch:now()
  if elapsed > 0 then must(switch:advance(elapsed)) end
  if elapsed >= 0 then return end
  local message = "packet %d is far out of order, and is sent late; `reordercap` sorts a capture"
  self:warn(input.name, "out-of-order", message, packet.ordinal)
end

function Replay:send(switch, packet, input)
  local outputs, problem = switch:send(input.port, packet.bytes)
  for _, text in ipairs(switch:_story()) do
    self.bar:erase()
    self.print(("%s: packet %d: %s"):format(input.name, packet.ordinal, text))
  end
  if not outputs then
    local message = ("while handling packet %d"):format(packet.ordinal)
    table.insert(self.diagnostics, 1, { file = input.name, severity = "note", message = message })
    error(problem)
  end
  self.traffic:count(input.port, outputs, switch:drops())
  for _, output in ipairs(self.folder and outputs or {}) do
    self:write(output, packet)
  end
end

function Replay:progress()
  local done, total = 0, 0
  for _, input in ipairs(self.inputs) do
    done, total = done + input.reader._input.offset, total + input.size
  end
  return done, total, ("%d packets"):format(self.sent)
end

function Replay:send_all(switch)
  for _, input in ipairs(self.inputs) do
    input.reader = must(pcap.open(input.path))
    input.name, input.size = input.reader._input.name, lfs.attributes(input.path, "size") or 0
    self.traffic:add(input.port, "in", 0)
  end
  if self.folder then self:prepare_folder() end
  local bar <close> = Bar.new(true, function()
    return self:progress()
  end)
  self.bar = bar
  for packet, input in merge(self.inputs) do
    self:check(packet, input)
    self:set_clock(switch, packet, input)
    self:send(switch, packet, input)
    self.sent = self.sent + 1
    bar:draw()
  end
  for _, port in ipairs(self.inputs[1] and self:old_ports() or {}) do
    if not self.writers[port] then
      local message = "this file is left from an earlier run; port %d had no output"
      self:warn(self:output_path(port), "old-output", message, port)
    end
  end
end

---Whatever ends the run, the packets that have left the switch are in their files.
---@param switch p4spectec.Switch
---@return true?, p4spectec.SwitchFailure?
function Replay:run(switch)
  local finished, problem = pcall(self.send_all, self, switch)
  for _, writer in pairs(self.writers) do
    local closed, refusal = writer:close()
    if finished and not closed then
      finished, problem = false, refusal
    end
  end
  for _, input in ipairs(self.inputs) do
    self.diagnostics[#self.diagnostics + 1] = input.reader and input.reader.warnings[1]
  end
  if finished then return true end
  return nil, failure.is(problem) and problem or error(problem, 0)
end

return Replay
