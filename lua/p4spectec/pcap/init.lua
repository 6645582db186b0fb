-- Reads pcap and pcapng, and writes pcap, a packet at a time. docs/replay.md is the manual.

local failure = require "p4spectec.base.failure"
local formats = require "p4spectec.pcap.formats"
local misuse = require "p4spectec.base.misuse"

local pcap = {}

---@class p4spectec.CapturedPacket
---@field bytes string
---@field time integer in nanoseconds since 1970
---@field length integer on the wire, which is more than `#bytes` if it was captured in part
---@field link_type integer 1 for Ethernet

local function cannot(verb, path, reason)
  return failure.new("error", ("cannot %s %s: %s"):format(verb, path, reason))
end

local function open(verb, path, mode)
  local stream, problem = io.open(misuse.expect(path, "string", "the path"), mode)
  return stream, not stream and cannot(verb, path, problem:sub(#path + 3)) or nil
end

-- Reading

local CUT_OFF = {}

---@class p4spectec.CaptureInput
local Input = {}
Input.__index = Input

function Input:take(size, may_end)
  if size == 0 then return "" end
  local bytes, reason = self.stream:read(size)
  if reason then error(cannot("read", self.name, reason)) end
  if not bytes and may_end then return nil end
  if not bytes or #bytes < size then error(CUT_OFF) end
  self.offset = self.offset + size
  return bytes
end

---@param state string such as "damaged"
function Input:describe(state)
  local place = self.count > 0 and "after packet " .. self.count or "before its first packet"
  return ("the capture is %s %s"):format(state, place)
end

function Input:damaged(format, ...)
  failure.give_up(self:describe "damaged" .. ": " .. format:format(...), { file = self.name })
end

local COMPRESSORS = { ["\x1f\x8b"] = "gzip", ["\x28\xb5"] = "zstd", ["\xfd\x37"] = "xz" }

function Input:read_header()
  local magic = self:take(4)
  if formats.BY_MAGIC[magic] then return formats.BY_MAGIC[magic](self) end
  local compressor = COMPRESSORS[magic:sub(1, 2)]
  local message = compressor
    and ("the file is compressed; unpack it with `%s -d`"):format(compressor)
  failure.give_up(message or "the file is neither pcap nor pcapng", { file = self.name })
end

---@class p4spectec.CaptureReader
---@field warnings p4spectec.Diagnostic[]
---@field package _input p4spectec.CaptureInput
local Reader = { __name = "p4spectec.pcap.reader" }
Reader.__index = Reader

---Takes one step of reading. Whatever else than a result comes of it is the end of the file.
local function attempt(self, step)
  local input = self._input
  local finished, result = pcall(step, input)
  if finished and result then return result end
  self:close()
  if result == CUT_OFF then
    local message = input:describe "cut off"
    self.warnings[1] =
      { file = input.name, severity = "warning", code = "cut-off", message = message }
  elseif not finished then
    self._failure = failure.is(result) and result or error(result, 0)
  end
  return nil, self._failure
end

---The next packet; nil at the end, and then also a failure if the file is damaged.
---@return p4spectec.CapturedPacket?, p4spectec.ProgramFailure?
function Reader:read()
  if not self._next then return nil, self._failure end
  local packet, problem = attempt(self, self._next)
  if packet then self._input.count = self._input.count + 1 end
  return packet, problem
end

---Iterates over the remaining packets, and raises the failure of a damaged file.
---@return fun(): p4spectec.CapturedPacket?
function Reader:packets()
  return function()
    local packet, problem = self:read()
    return problem and error(problem) or packet
  end
end

function Reader:close()
  local stream = self._input.stream
  if stream ~= io.stdin and io.type(stream) == "file" then stream:close() end
  self._next = nil
end

misuse.require_colon(Reader)
Reader.__close = Reader.close

---@param path string a pcap or pcapng file, or "-" for standard input
---@return p4spectec.CaptureReader?, p4spectec.ProgramFailure?
function pcap.open(path)
  local stream, problem = io.stdin, nil
  if path ~= "-" then
    stream, problem = open("read", path, "rb")
  end
  if not stream then return nil, problem end
  local input = { stream = stream, name = path == "-" and "<stdin>" or path, offset = 0, count = 0 }
  local self = setmetatable({ warnings = {}, _input = setmetatable(input, Input) }, Reader)
  self._next, problem = attempt(self, Input.read_header)
  if problem then return nil, problem end
  return self
end

-- Writing

---@class p4spectec.CaptureWriter
local Writer = { __name = "p4spectec.pcap.writer" }
Writer.__index = Writer

local function outcome(self, done, reason)
  if done then return true end
  return nil, cannot("write", self._path, reason)
end

---@param packet { bytes: string, time: integer?, length: integer? }
---@return true?, p4spectec.ProgramFailure?
function Writer:write(packet)
  local bytes = misuse.expect(misuse.expect(packet, "table", "a packet").bytes, "string", "`bytes`")
  local time = misuse.expect(packet.time or 0, "count", "`time`")
  local seconds, ticks = time // 1000000000, time % 1000000000 // self._tick
  local length = math.max(misuse.expect(packet.length or 0, "count", "`length`"), #bytes)
  if (seconds | length) >> 32 > 0 then
    misuse.raise "the `time` or `length` is too large for pcap"
  end
  if io.type(self._stream) ~= "file" then misuse.raise "this capture is closed" end
  bytes = bytes:sub(1, formats.SNAP_LENGTH)
  local header = ("<I4 I4 I4 I4"):pack(seconds, ticks, #bytes, length)
  return outcome(self, self._stream:write(header, bytes))
end

---@return true?, p4spectec.ProgramFailure?
function Writer:close()
  if io.type(self._stream) ~= "file" then return true end
  return outcome(self, self._stream:close())
end

misuse.require_colon(Writer)

function Writer:__close()
  local closed, problem = self:close()
  if not closed then error(problem) end
end

---@param path string
---@param options? { link_type: integer?, nanoseconds: boolean? }
---@return p4spectec.CaptureWriter?, p4spectec.ProgramFailure?
function pcap.create(path, options)
  options = misuse.options(options, { link_type = "count", nanoseconds = "boolean" })
  local link_type = options.link_type or 1
  if link_type > 0xffff then misuse.raise "a `link_type` has 16 bits" end
  local stream, problem = open("write", path, "wb")
  if not stream then return nil, problem end
  local magic = options.nanoseconds and formats.NANOSECONDS or formats.MICROSECONDS
  stream:write(("<I4 I2 I2 xxxxxxxx I4 I4"):pack(magic, 2, 4, formats.SNAP_LENGTH, link_type))
  local self = { _stream = stream, _path = path, _tick = options.nanoseconds and 1 or 1000 }
  return setmetatable(self, Writer)
end

return pcap
