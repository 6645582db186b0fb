-- The base protocol: JSON messages, each after a header with its length, on standard input and
-- output.

local core = require "p4spectec.core"
local json = require "p4spectec.base.json"
local uv = require "luv"

local cjson = require("cjson.safe").new()

local transport = { null = cjson.null }

local LONGEST_HEADER, BLOCK = 4096, 1 << 20

---cjson would write an empty list as `{}`, and bytes that are not UTF-8 as they are.
---@param data any
---@return string
function transport.encode(data)
  if type(data) == "string" then return json.quote(data) end
  if type(data) ~= "table" then
    return tostring(math.tointeger(data) or cjson.encode(data) or "null")
  end
  local members, is_list = {}, data[1] ~= nil or next(data) == nil
  for index, key in ipairs(json.sorted_keys(data)) do
    members[index] = (is_list and "" or json.quote(key) .. ":") .. transport.encode(data[key])
  end
  return (is_list and "[%s]" or "{%s}"):format(table.concat(members, ","))
end

---An editor's text may hold half of a surrogate pair, which cjson refuses.
local function without_lone_surrogates(body)
  return (
    body
      :gsub("\\\\", "\\u005c")
      :gsub("\\u([dD][89abAB]%x%x)\\u([dD][c-fC-F]%x%x)", "\0%1\0%2")
      :gsub("\\u[dD][89a-fA-F]%x%x", "\\ufffd")
      :gsub("\0", "\\u")
  )
end

---@class lsp.Connection
---@field is_closed? true nothing more will arrive
---@field private pending string what has arrived of the next messages
---@field private blocks string[] what has arrived since
---@field private pipe? userdata unless the input is a file
---@field private input integer
---@field private output file*
local Connection = {}
Connection.__index = Connection

local function take(self, block)
  self.blocks[#self.blocks + 1] = block
  if not block or block == "" then self.is_closed = true end
end

---Takes over the standard streams. What a language's Lua prints goes to standard error from now on.
---@return lsp.Connection
function transport.connect()
  local input, output = core.take_standard_streams()
  if not input then error({ message = "cannot use the standard streams: " .. output }, 0) end
  local self = { pending = "", blocks = {}, input = input, output = output }
  setmetatable(self, Connection)
  if uv.guess_handle(input) ~= "file" then
    self.pipe = uv.new_pipe()
    self.is_closed = not self.pipe:open(input) or nil
    self.pipe:read_start(function(_, block)
      take(self, block)
    end)
  end
  return self
end

---@return string? body nil if it has not all arrived
---@return integer? after
local function frame_at(text, start)
  local _, header_end = text:find("\r\n\r\n", start, true)
  if not header_end and #text - start < LONGEST_HEADER then return nil end
  local header = "\n" .. text:sub(start, header_end or start):lower()
  local length =
    math.tointeger(tonumber(header:match "\ncontent%-length:[ \t]*(%d+)[ \t]*\r" or ""))
  if not length then error({ message = "a message has no `Content-Length` header" }, 0) end
  if length > #text - header_end then return nil end
  return text:sub(header_end + 1, header_end + length), header_end + length + 1
end

---The messages that have arrived.
---@param may_wait boolean for more input, if there is none
---@return { message: any, problem: string? }[]
function Connection:receive(may_wait)
  if self.pipe and not self.is_closed then
    uv.run(may_wait and "once" or "nowait")
  elseif not self.is_closed then
    take(self, uv.fs_read(self.input, BLOCK, -1))
  end
  local text, start, received = self.pending .. table.concat(self.blocks), 1, {}
  for body, after in
    function()
      return frame_at(text, start)
    end
  do
    local message, problem = cjson.decode(body)
    if problem then message = cjson.decode(without_lone_surrogates(body)) end
    received[#received + 1] = { message = message, problem = message == nil and problem or nil }
    start = after
  end
  self.pending, self.blocks = text:sub(start), {}
  return received
end

---@param message table
function Connection:send(message)
  message.jsonrpc = "2.0"
  local body = transport.encode(message)
  local written, problem = self.output:write("Content-Length: ", #body, "\r\n\r\n", body)
  if written then
    written, problem = self.output:flush()
  end
  if not written then error({ message = "cannot write the output: " .. problem }, 0) end
end

return transport
