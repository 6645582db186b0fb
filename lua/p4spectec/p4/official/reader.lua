-- Parses the chunks of a program (see p4/frontend.lua) into a `p4program`.
--
-- That type is a left-recursive list, so each chunk goes on from the value of those before it. The
-- unit of a header is shared by all programs that reach it through the same headers. Should the
-- type be no such list, the chunks are read as one.

local Cache = require "p4spectec.p4.cache"
local failure = require "p4spectec.base.failure"
local grammar = require "p4spectec.p4.official.grammar"
local lexer = require "p4spectec.p4.official.lexer"
local lexical = require "p4spectec.p4.parser.lexical"
local parser = require "p4spectec.language.parser"

---@class p4spectec.OfficialUnit: p4spectec.Unit
---@field phrase p4spectec.Phrase the program up to the end of this unit

-- The engine's positions have 32 bits; half of them leave room for any one program.
local LAST_FIRST_POSITION = 1 << 31

local function new_state(spec)
  -- Instantiation fails on the typed program, whose parts need positions for that.
  for _, ending in ipairs { "DeclarationIR", "StatementIR", "instantiationIR" } do
    spec._engine:locate(ending)
  end
  local derived = grammar(spec)
  local state = { derived = derived, lexer = lexer(derived), parse = parser.of(spec, derived) }
  state.headers, state.next_base = Cache.new(), 0
  state.empty = derived:is_left_recursive() and state.parse("", state.lexer:match "", 0) or nil
  return state
end

local states = setmetatable({}, { __mode = "k" })

local function is_expected(details, terminal)
  for i = 1, #details, 2 do
    if details[i] == terminal then return true end
  end
end

---Adds what only P4 can say to the message of a token that does not fit.
local function reworded(derived, text, tokens, message, details)
  local function name_at(index)
    local lexeme = tokens[3 * index - 1]
    return type(lexeme) == "table" and lexeme[1] == derived.classes.identifier and tokens[3 * index]
  end
  local name, previous = name_at(details.token), name_at(details.token - 1)
  local wants_name = is_expected(details, derived.classes.identifier)
  if tokens[3 * details.token - 1] == derived.invalid and text:find('^["/]', details.offset) then
    local what = text:sub(details.offset, details.offset) == '"' and "string" or "comment"
    return ("syntax error: this %s is not closed"):format(what)
  elseif name and wants_name then
    return message .. ", which is a type"
  elseif name and is_expected(details, derived.classes.typeIdentifier) then
    return message .. ", which is not a declared type"
  elseif name and previous and is_expected(details, derived.literals["="]) then
    return ("%s (is `%s` a declared type?)"):format(message, previous)
  end
  return message
end

local function parse_unit(state, chunk, text, before, is_last)
  local base = state.next_base
  state.next_base = base + #text
  if before and lexical.space:match(text) > #text then return { base = base, phrase = before } end
  local tokens = state.lexer:match(text)
  local phrase, message, offset, is_limit, details = state.parse(text, tokens, base, before)
  if phrase then
    return { base = base, phrase = phrase }
  elseif is_last then
    if details then message = reworded(state.derived, text, tokens, message, details) end
    local raise = is_limit and failure.give_up or failure.reject
    raise(message, chunk.length > 0 and chunk:place(offset) or nil)
  end
end

local function parse_header(state, chunk, text, before, is_last)
  local units = state.headers:get(text) or {}
  if not units[before] then
    units[before] = parse_unit(state, chunk, text, before, is_last)
    state.headers:put(text, units, #text)
  end
  return units[before]
end

---Raises a failure (see `failure.catch`) if the types of the spec are no grammar.
---@param spec p4spectec.Spec
---@return p4spectec.Reader
return function(spec)
  states[spec] = states[spec] or new_state(spec)
  local state = states[spec]
  if state.next_base > LAST_FIRST_POSITION then
    state.headers, state.next_base = Cache.new(), 0
  end
  local before, is_shared = state.empty, state.empty ~= nil
  return function(chunk, is_last)
    if not (state.empty or is_last) then return nil end
    local parse = is_shared and chunk.included and parse_header or parse_unit
    local unit = parse(state, chunk, chunk:text(), before, is_last)
    if not unit then return nil end
    is_shared = is_shared and (chunk.included or unit.phrase == before)
    before = unit.phrase
    return unit
  end
end
