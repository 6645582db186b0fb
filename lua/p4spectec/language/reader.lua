-- From a file to the value of its program, by the derived parser or the language's own.

local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local lpeg = require "lpeg"
local misuse = require "p4spectec.base.misuse"
local source = require "p4spectec.base.source"

---Gives a value; or nil, a message, its offset, and true if that is no verdict on the text.
---@alias p4spectec.Parse fun(text: string): p4spectec.Value?, string?, integer?, boolean?

local reader = {}

local function of_pattern(pattern)
  local whole = lpeg.Ct(pattern) * lpeg.Cp()
  return function(text)
    local captures, stop = whole:match(text)
    if stop ~= #text + 1 then return nil, "syntax error", stop end
    return captures[1] == nil and error("it captured nothing", 0) or captures[1]
  end
end

---@return p4spectec.Parse
local function own_parser(spec, definition)
  local given = definition.parser
  local parse = type(given) == "function" and given or of_pattern(given)
  local function value_of(text)
    local data, message, offset = parse(text)
    if data ~= nil then return spec:_from_lua(definition.start, data) end
    return nil, tostring(message or "syntax error"), math.tointeger(offset)
  end
  return function(text)
    local finished, value, message, offset = interruption.pcall(value_of, text)
    if finished then return value, message, offset end
    return nil, "the language's parser failed: " .. misuse.words(value), nil, true
  end
end

---@param spec p4spectec.Spec
---@param definition p4spectec.LanguageDefinition
---@return p4spectec.Parse? parse
---@return string? problem with the definition
function reader.parser(spec, definition)
  if definition.parser then return own_parser(spec, definition) end
  return require("p4spectec.language.parser").derive(spec, {
    start = definition.start,
    skip = definition.skip,
    tokens = definition.tokens,
    precedence = definition.precedence,
  })
end

---@param file p4spectec.File
---@param offset integer?
---@return p4spectec.Diagnostic? place nil if the offset is not one of the file
function reader.place(file, offset)
  if not offset or offset < 1 or offset > #file.text + 1 then return nil end
  local place = source.diagnostic(file, offset, "")
  place.message = nil
  return place
end

---Raises a failure if the file cannot be read.
---@param path string|p4spectec.File which may have been read already
---@param text? string stands for what the file holds
---@return p4spectec.File
function reader.file(path, text)
  if type(path) == "table" then return path end
  local file, unreadable = (text and source.decode or source.read)(path, text)
  return file or failure.give_up(unreadable)
end

---Raises a failure; see `failure.catch`.
---@param file p4spectec.File
---@param parse p4spectec.Parse
---@return p4spectec.Value value
---@return p4spectec.File file
function reader.read(file, parse)
  local value, message, offset, is_limit = parse(file.text)
  if value ~= nil then return value, file end
  local raise = is_limit and failure.give_up or failure.reject
  raise(message, reader.place(file, offset) or { file = file.name })
end

return reader
