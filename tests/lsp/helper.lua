-- A client of the language server that says all it has to say, and then reads the answers.

local cjson = require "cjson"
local support = require "tests.support"

local helper = {}

function helper.framed(message)
  local body = type(message) == "string" and message or cjson.encode(message)
  return ("Content-Length: %d\r\n\r\n%s"):format(#body, body)
end

function helper.unframed(output)
  local messages, start = {}, 1
  while start <= #output do
    local length, body = output:match("^Content%-Length: (%d+)\r\n\r\n()", start)
    assert(length, "not a message: " .. output:sub(start, start + 80))
    start = body + tonumber(length)
    assert(utf8.len(output, body, start - 1), "not UTF-8")
    messages[#messages + 1] = cjson.decode(output:sub(body, start - 1))
  end
  return messages
end

local Client = {}
Client.__index = Client

---Talks to a server in a scratch folder, one exchange at a time. The editor has that folder open,
---or else `workspace` in it.
function helper.start(files, workspace)
  local uv = require "luv"
  local self = setmetatable({ folder = support.folder(files), shown = {} }, Client)
  self.root, self.count, self.received = uv.fs_realpath(self.folder.path), 0, ""
  self.input, self.output = uv.new_pipe(), uv.new_pipe()
  local options = { args = { "lsp" }, stdio = { self.input, self.output } }
  self.process = assert(uv.spawn(support.ROOT .. "/bin/p4spectec", options, function(status)
    self.status = status
  end))
  self.output:read_start(function(_, block)
    self.received = self.received .. (block or "")
  end)
  self:ask("initialize", { capabilities = {}, rootUri = self:uri(workspace or "") })
  return self
end

function Client:__close()
  local uv = require "luv"
  self.input:close()
  while not self.status do
    uv.run "once"
  end
  self.output:close()
  self.process:close()
  uv.run "nowait"
  getmetatable(self.folder).__close()
end

function Client:uri(name)
  return "file://" .. self.root .. "/" .. name:gsub(" ", "%%20")
end

function Client:tell(method, params, id)
  self.input:write(helper.framed { jsonrpc = "2.0", method = method, params = params, id = id })
end

function Client:next()
  while true do
    local length, body = self.received:match "^Content%-Length: (%d+)\r\n\r\n()"
    local after = length and body + tonumber(length)
    if after and after <= #self.received + 1 then
      local message = helper.unframed(self.received:sub(1, after - 1))[1]
      self.received = self.received:sub(after)
      assert(message.method ~= "window/logMessage", message.params and message.params.message)
      if message.method then self.shown[message.params.uri] = message.params.diagnostics end
      return message
    end
    assert(not self.status, "the server has ended")
    require("luv").run "once"
  end
end

function Client:ask(method, params)
  self.count = self.count + 1
  self:tell(method, params, self.count)
  local message
  repeat
    message = self:next()
  until message.id == self.count
  assert(not message.error, message.error and message.error.message)
  return message.result ~= cjson.null and message.result or nil
end

---The next diagnostics that are sent for a file.
function Client:await(name)
  repeat
    local message = self:next()
  until message.method and message.params.uri == self:uri(name)
  return self.shown[self:uri(name)]
end

function Client:open(name, text)
  text = text or self.folder.read(name)
  self:tell("textDocument/didOpen", { textDocument = { uri = self:uri(name), text = text } })
  return self:await(name)
end

function Client:change(name, text, range)
  local changes = { { text = text, range = range } }
  local params = { textDocument = { uri = self:uri(name) }, contentChanges = changes }
  self:tell("textDocument/didChange", params)
  return self:await(name)
end

function Client:at(method, name, line, character, context)
  return self:ask("textDocument/" .. method, {
    textDocument = { uri = self:uri(name) },
    position = { line = line, character = character },
    context = context,
  })
end

function helper.span(range)
  local from, to = range.start, range["end"]
  return ("%d:%d-%d:%d"):format(from.line, from.character, to.line, to.character)
end

return helper
