-- Runs the official rules' typing and instantiation, with the externs that those call.

local failure = require "p4spectec.base.failure"
local is_handle = require("p4spectec.core").is_handle

local typing = {}

local has_externs = setmetatable({}, { __mode = "k" })

---The first case within a value whose first slot passes a test.
local function find_case(value, test)
  if not is_handle(value) then return nil end
  if value:kind() == "case" and #value > 0 and test(value[1]) then return value end
  for i = 1, #value do
    local found = find_case(value[i], test)
    if found then return found end
  end
end

---The rules pass an extern's arguments as the only variables of a context. This looks for one there
---by its name and the Lua type of its content, so the context may have any shape.
local function argument(context, name, lua_type)
  local entry = find_case(context, function(key)
    return key == name
  end)
  return entry
    and find_case(entry[#entry], function(content)
      return type(content) == lua_type
    end)
end

local function static_assert(context)
  local check, message =
    argument(context, "check", "boolean"), argument(context, "message", "string")
  if not check then error("its first input has no variable `check` with a boolean", 0) end
  if check[1] then return check end
  failure.reject("static_assert failed" .. (message and ": " .. message[1] or ""))
end

local function no_state()
  return {}
end

local EXTERNS = {
  ExternFunctionCall_eval_lctk = static_assert,
  ["$init_objectState"] = no_state,
  ["$init_archState"] = no_state,
}

local function add_externs(spec)
  if has_externs[spec] then return end
  has_externs[spec] = true
  for name, implementation in pairs(EXTERNS) do
    if spec:_signature(name) then spec:extern(name, implementation, { pure = true }) end
  end
end

---Two errors of the engine are how these rules reject a program. One is a failed `static_assert`.
---And they leave it to an iteration to notice that two lists differ in length, as the fields of a
---struct and of its initializer may.
local function as_rejection(cause)
  if cause.kind ~= "error" then return cause end
  if failure.is(cause.cause) then
    cause.message = cause.cause.message
  elseif cause.message:find "iterated together" then
    local words = "the numbers of items do not agree: %s (at %s:%d)"
    cause.message = words:format(cause.message, cause.file, cause.line)
  else
    return cause
  end
  cause.kind, cause.was_stopped, cause.cause = "failure", true, nil
  return cause
end

---@param parsed p4spectec.Parsed
---@return p4spectec.Value
function typing.program(_, parsed)
  return parsed.units[#parsed.units].phrase.value
end

---@param spec p4spectec.Spec
---@param program p4spectec.Value
---@param relation? string
---@return p4spectec.Value? ir
---@return p4spectec.Failure? failure
function typing.check(spec, program, _, relation)
  add_externs(spec)
  local ir, cause = spec:run(relation or "Program_ok", program)
  if not ir then return nil, as_rejection(cause) end
  return ir
end

---Whether `Program_inst` takes the program as it was parsed, and checks it again.
---@param spec p4spectec.Spec
---@return boolean
function typing.instantiates_source(spec)
  local signature = spec:_signature "Program_inst"
  return signature ~= nil and signature.inputs[1] == spec._engine:type_named "p4program"
end

---@param spec p4spectec.Spec
---@param ir p4spectec.Value
---@param parsed p4spectec.Parsed
---@param program? p4spectec.Value
---@return p4spectec.Instance? instance
---@return p4spectec.Failure? failure
function typing.instantiate(spec, ir, _, parsed, program)
  program = program or typing.program(spec, parsed)
  if not spec:_signature "Program_inst" then
    return nil, failure.new("error", "these rules have no relation `Program_inst`")
  end
  local globals, store =
    spec:run("Program_inst", typing.instantiates_source(spec) and program or ir)
  if not globals then return nil, as_rejection(store) end
  return require("p4spectec.p4.official.runtime").instance(spec, program, ir, globals, store)
end

return typing
