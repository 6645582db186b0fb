-- The language server; docs/editors.md is its manual. This file is the life of a session.
--
-- Messages are handled in order, one at a time. All that have arrived are read first, so a request
-- can be cancelled while it waits, and a burst of changes is checked once, when none is left.

local Workspace = require "p4spectec.lsp.workspace"
local diagnostics_of = require "p4spectec.lsp.diagnostics"
local interruption = require "p4spectec.base.interruption"
local json = require "p4spectec.base.json"
local methods = require "p4spectec.lsp.methods"
local transport = require "p4spectec.lsp.transport"

local lsp = {}

local PARSE_ERROR, INVALID_REQUEST, METHOD_NOT_FOUND = -32700, -32600, -32601
local INVALID_PARAMS, INTERNAL_ERROR = -32602, -32603
local NOT_INITIALIZED, CANCELLED = -32002, -32800

---@class lsp.Session
---@field connection lsp.Connection
---@field workspace lsp.Workspace
---@field state "new"|"running"|"shut down"
---@field is_stale boolean whether the diagnostics have to be sent anew
---@field published table<string, string> for each URI, the version and diagnostics last sent
local Session = {}
Session.__index = Session

function Session:log(message)
  self.connection:send { method = "window/logMessage", params = { type = 1, message = message } }
end

function Session:publish()
  self.is_stale = false
  local documents = self.workspace.documents
  local finished, lists = interruption.pcall(function()
    return diagnostics_of(documents, self.workspace:findings())
  end)
  if not finished then return self:log("internal error: " .. tostring(lists)) end
  local before = self.published
  self.published = {}
  for uri in pairs(before) do
    lists[uri] = lists[uri] or false
  end
  for _, uri in ipairs(json.sorted_keys(lists)) do
    local document = documents:find(uri)
    local params = { uri = uri, version = document and document.version }
    params.diagnostics = lists[uri] or {}
    local sent = transport.encode(params) .. tostring(document)
    self.published[uri] = lists[uri] and sent or nil
    if sent ~= before[uri] then
      self.connection:send { method = "textDocument/publishDiagnostics", params = params }
    end
  end
end

---@return any result
---@return integer? code of an error
---@return string? message
function Session:run(method, params)
  local misfit = methods.misfit(params, method.takes, "params")
  if misfit then return nil, INVALID_PARAMS, ("`%s` is missing or wrong"):format(misfit) end
  local finished, result = interruption.pcall(method.run, self.workspace, params)
  if finished then return result end
  return nil, INTERNAL_ERROR, "internal error: " .. tostring(result)
end

---Gives the same as `run`.
function Session:answer(request)
  local name = request.method
  if self.state == "new" then
    if name ~= "initialize" then return nil, NOT_INITIALIZED, "`initialize` must come first" end
    self.state = "running"
    self.workspace.documents:set_roots(request.params)
    local about = { name = "p4spectec", version = require("p4spectec").version }
    return { capabilities = methods.CAPABILITIES, serverInfo = about }
  elseif self.state == "shut down" then
    return nil, INVALID_REQUEST, "only `exit` may follow `shutdown`"
  elseif name == "initialize" then
    return nil, INVALID_REQUEST, "`initialize` may come only once"
  elseif name == "shutdown" then
    if self.is_stale then self:publish() end
    self.state = "shut down"
    return nil
  elseif not methods.requests[name] then
    return nil, METHOD_NOT_FOUND, ("there is no method `%s`"):format(name)
  end
  return self:run(methods.requests[name], request.params)
end

function Session:reply(id, result, code, message)
  local response = { id = id or transport.null }
  response.error = code and { code = code, message = message }
  response.result = not code and (result or transport.null) or nil
  self.connection:send(response)
end

function Session:notice(message)
  local method = self.state == "running" and methods.notifications[message.method]
  if not method then return end
  self.is_stale = true
  local _, code, problem = self:run(method, message.params)
  if code then self:log(message.method .. ": " .. problem) end
end

local function is_id(id)
  return type(id) == "string" or type(id) == "number" and math.abs(id) < math.huge
end

---@param item { message: any, problem: string?, is_cancelled: boolean? }
function Session:handle(item)
  if item.problem then return self:reply(nil, nil, PARSE_ERROR, item.problem) end
  local message = type(item.message) == "table" and item.message or {}
  local id = is_id(message.id) and message.id or nil
  if message.method == nil and (message.result ~= nil or message.error) then return end
  if type(message.method) ~= "string" or message.id ~= id then
    self:reply(id, nil, INVALID_REQUEST, "this is neither a request nor a notification")
  elseif not id then
    self:notice(message)
  elseif item.is_cancelled and methods.requests[message.method] then
    self:reply(id, nil, CANCELLED, "the request was cancelled")
  else
    self:reply(id, self:answer(message))
  end
end

local function field(data, name)
  if type(data) == "table" then return data[name] end
end

local function enqueue(queue, item)
  local is_cancellation = field(item.message, "method") == "$/cancelRequest"
  local id = is_cancellation and field(item.message.params, "id")
  for _, waiting in ipairs(id and queue or {}) do
    waiting.is_cancelled = waiting.is_cancelled or field(waiting.message, "id") == id
  end
  table.insert(queue, item)
end

---Serves an editor on standard input and output, until it says `exit` or goes away.
---@param read_flags lsp.FlagReader
---@return integer status 0 after `shutdown`, and else 1
function lsp.serve(read_flags)
  local connection, queue = transport.connect(), {}
  local session = { connection = connection, workspace = Workspace.new(read_flags) }
  session.state, session.is_stale, session.published = "new", false, {}
  setmetatable(session, Session)
  while queue[1] or session.is_stale or not connection.is_closed do
    for _, item in ipairs(connection:receive(not (queue[1] or session.is_stale))) do
      enqueue(queue, item)
    end
    local item = table.remove(queue, 1)
    if item and field(item.message, "method") == "exit" then break end
    if item then
      session:handle(item)
    elseif session.is_stale then
      session:publish()
    end
  end
  return session.state == "shut down" and 0 or 1
end

return lsp
