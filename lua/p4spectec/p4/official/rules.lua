-- Small pieces of the official rules' intermediate representation, read and made.

local failure = require "p4spectec.base.failure"
local handles = require "p4spectec.base.handles"
local interruption = require "p4spectec.base.interruption"

local rules = {}

---Ends the run or the operation without a verdict.
---@param format string what follows "cannot"
function rules.cannot(format, ...)
  failure.give_up("the official rules cannot " .. format:format(...))
end

---The id of the object at a path.
---@param path userdata
---@return string
function rules.id(path)
  return table.concat({ path:unpack() }, ".")
end

---The default value of a type. For a type that has none, it is a value that the kit calls void.
---@param spec p4spectec.Spec
---@param type userdata
---@return p4spectec.P4Value
function rules.blank(spec, type)
  return spec:call("default", type) or spec:value("value", { "DEFAULT" })
end

---An expression with its note. Evaluation does not look at the type.
---@param expression table
---@param type? userdata
---@return table
function rules.typed(expression, type)
  return { "_ # _", expression, { "( _ _ )", type or "VOID", "DYN" } }
end

local bare_shapes = setmetatable({}, { __mode = "k" })

---A name without a leading dot. Newer rules mark it with the atom `_BARE`, older with a backtick.
---@param spec p4spectec.Spec
---@param name string
---@return table
function rules.bare(spec, name)
  bare_shapes[spec] = bare_shapes[spec]
    or interruption.pcall(spec.value, spec, "prefixedNameIR", { "` _", name }) and "` _"
    or "`BARE _"
  return { bare_shapes[spec], name }
end

---@param spec p4spectec.Spec
---@param name string
---@param type? userdata
---@return table
function rules.variable(spec, name, type)
  return rules.typed(rules.bare(spec, name), type)
end

---The context of a block with the variables of `frame`, and one local frame.
---@param globals userdata
---@param frame userdata|table
---@param locals userdata|table
---@return table
function rules.context(globals, frame, locals)
  return {
    GLOBAL = globals,
    BLOCK = { TYPE = {}, CALLABLE = {}, STATE = {}, FRAME = frame },
    LOCAL = { TYPE = {}, FRAMES = { locals } },
  }
end

---@param parameters userdata
---@return string[]
function rules.parameter_names(parameters)
  return handles.map(parameters, function(parameter)
    return parameter[4]
  end)
end

---The expressions among some arguments, by the names of their parameters.
---@param parameters userdata
---@param arguments userdata
---@return table<string, userdata>
function rules.by_parameter(parameters, arguments)
  local expressions = {}
  for position = 1, #arguments do
    local argument = arguments[position]
    if argument:shape() == "_ = _" then
      expressions[argument[1]] = argument[2]
    elseif argument:shape() == "_ # _" and parameters[position] then
      expressions[parameters[position][4]] = argument
    end
  end
  return expressions
end

---The annotations of one name in a list.
---@param spec p4spectec.Spec
---@param annotations userdata
---@param name string
---@return userdata[]
function rules.annotations(spec, annotations, name)
  local all, found = handles.call(spec, "flatten_annotationList", annotations), {}
  for i = 1, #all do
    if handles.call(spec, "name", all[i][1]) == name then found[#found + 1] = all[i] end
  end
  return found
end

local ESCAPES = { n = "\n", t = "\t", r = "\r", b = "\b" }

---The rules get the text of `@name` by printing it, which leaves escapes in it.
---@param printed string
---@return string
function rules.unescaped(printed)
  return (
    printed:gsub("\\(.)(%d?%d?)", function(first, digits)
      if first:find "%d" then return string.char(tonumber(first .. digits)) end
      return (ESCAPES[first] or first) .. digits
    end)
  )
end

---What `@name` says, or else the declared name.
---@param spec p4spectec.Spec
---@param annotations userdata
---@param declared string
---@return string
function rules.annotated_name(spec, annotations, declared)
  return rules.unescaped(spec:call("name_annotation_default", annotations, declared) or declared)
end

return rules
