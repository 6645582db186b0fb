-- Random well-typed P4 programs for harness.p4, with what the model says that they show.
--
-- A statement's `run(frame)` gives nothing, or the signal that ends it and a returned value.

local expressions = require "tests.evaluation.generate_expressions"
local model = require "tests.evaluation.model"

local random, pick, node = math.random, expressions.pick, expressions.node
local number, condition = expressions.number, expressions.condition

local DEPTH = 3
local COUNTER = expressions.type(8, false)

local function fresh(scope, prefix)
  scope.program.names = scope.program.names + 1
  return prefix .. scope.program.names
end

local function nested(scope, fields)
  fields.variables = fields.variables or { table.unpack(scope.variables) }
  return setmetatable(fields, { __index = scope })
end

local function sequence(statements, separator)
  local texts = {}
  for index, statement in ipairs(statements) do
    texts[index] = statement.text
  end
  return node(function(frame)
    for _, statement in ipairs(statements) do
      local signal, result = statement.run(frame)
      if signal then return signal, result end
    end
  end, "%s", table.concat(texts, separator or "\n"))
end

-- Statements. Each form gives nil where it cannot stand.

local function show(scope, expression)
  return node(function(frame)
    local text = model.text((expression.run(frame)))
    table.insert(scope.program.shown, text)
  end, "show(%s);", expression)
end

local function declare(scope, kind)
  local name, initializer = fresh(scope, "v"), number(scope, kind, DEPTH)
  table.insert(scope.variables, { name = name, type = kind })
  return node(function(frame)
    frame[name] = initializer.run(frame)
  end, "%s %s = %s;", kind, name, initializer)
end

---An array of numbers, or a stack of headers with one each.
local function declare_elements(scope, kind)
  local name, size, is_stack, elements = fresh(scope, "a"), random(3), random(2) == 1, {}
  for index = 1, size do
    local initializer = number(scope, kind, 1)
    elements[index] = node(function(frame)
      frame[name .. "[" .. index - 1] = initializer.run(frame)
    end, is_stack and "{ %s }" or "%s", initializer)
  end
  local form = is_stack and "%s[%s].field" or "%s[%s]"
  table.insert(scope.variables, { name = name, type = kind, size = size, form = form })
  local all, element = sequence(elements, ", "), (is_stack and "Box<%s>" or "%s"):format(kind.text)
  return node(all.run, "%s[%d] %s = { %s };", element, size, name, all)
end

local FORMS = {}

local function statements(scope, count, depth)
  local list = {}
  while #list < count do
    list[#list + 1] = select(2, expressions.pick_pair(FORMS))(scope, depth) or nil
  end
  return sequence(list)
end

local function block(scope, depth)
  local inner = statements(nested(scope, {}), random(3), depth - 1)
  return node(inner.run, "{\n%s\n}", inner)
end

function FORMS.show(scope)
  return show(scope, number(scope, pick(scope.types), DEPTH))
end

function FORMS.show_any(scope)
  return show(scope, number(scope, expressions.random_type(), DEPTH))
end

function FORMS.declare(scope)
  return (random(4) == 1 and declare_elements or declare)(scope, pick(scope.types))
end

local function assignment(scope, kind, operator, apply, source)
  local target = expressions.lvalue(scope, kind, DEPTH - 1)
  return target
    and node(function(frame)
      local read, write = target.run(frame)
      local old = read()
      write(apply(old, (source.run(frame))))
    end, "%s %s= %s;", target, operator, source)
end

function FORMS.assign(scope)
  local kind = pick(scope.types)
  local function replace(_, new)
    return new
  end
  return assignment(scope, kind, "", replace, number(scope, kind, DEPTH))
end

function FORMS.update(scope)
  local kind, is_shift = pick(scope.types), random(4) == 1
  local operator, apply = expressions.pick_pair(is_shift and model.SHIFTS or model.ARITHMETIC)
  local source = is_shift and expressions.unsigned(scope, 1, kind.width)
    or number(scope, kind, DEPTH)
  return assignment(scope, kind, operator, apply, source)
end

function FORMS.conditional(scope, depth)
  if depth == 0 then return nil end
  local test, yes, no = condition(scope, DEPTH - 1), block(scope, depth), block(scope, depth)
  return node(function(frame)
    return (test.run(frame) and yes or no).run(frame)
  end, "if (%s) %s else %s", test, yes, no)
end

function FORMS.switch(scope, depth)
  if depth == 0 then return nil end
  local key = number(scope, expressions.type(2, false), DEPTH)
  local shared, single, other = block(scope, depth), block(scope, depth), block(scope, depth)
  return node(function(frame)
    return ({ single, shared, other, shared })[model.count(key.run(frame), 3) + 1].run(frame)
  end, "switch (%s) { 3: 1: %s 0: %s default: %s }", key, shared, single, other)
end

function FORMS.loop(scope, depth)
  if depth == 0 then return nil end
  local name, last, inner = fresh(scope, "i"), random(0, 3), nested(scope, { in_loop = true })
  table.insert(inner.variables, { name = name, type = COUNTER, read_only = true })
  local body = block(inner, depth)
  local header = pick { "bit<8> I in 1 .. %d", "bit<8> I = 1; I <= %d; I += 1" }
  return node(function(frame)
    for count = 1, last do
      frame[name] = model.from_integer(8, false, count)
      local signal, result = body.run(frame)
      if signal == "break" then return end
      if signal and signal ~= "continue" then return signal, result end
    end
  end, "for (%s) %s", header:format(last):gsub("I", name), body)
end

local function jump(scope, signal)
  local result = signal == "return" and scope.result and number(scope, scope.result, DEPTH)
  return node(function(frame)
    return signal, result and (result.run(frame))
  end, "%s %s;", signal, result or "")
end

function FORMS.jump(scope)
  local signal = scope.in_loop and random(3) > 1 and pick { "break", "continue" }
    or scope.jumps[random(6)]
  if not signal then return nil end
  local test, taken = condition(scope, 1), jump(scope, signal)
  return node(function(frame)
    if test.run(frame) then return taken.run(frame) end
  end, "if (%s) %s", test, taken)
end

function FORMS.invoke(scope)
  local call = scope.actions[1] and expressions.call(scope, pick(scope.actions), DEPTH - 1)
  return call
    and node(function(frame)
      return select(2, call.run(frame)) == "exit" and "exit" or nil
    end, "%s;", call)
end

-- Declarations

local function with_parameters(scope, callee)
  local texts = {}
  for index = 1, random(0, 3) do
    local direction, name, kind =
      pick { "in", "inout", "out" }, fresh(scope, "p"), pick(scope.types)
    callee.parameters[index] =
      { name = name, type = kind, direction = direction, read_only = direction == "in" }
    table.insert(scope.variables, callee.parameters[index])
    texts[index] = ("%s %s %s"):format(direction, kind.text, name)
  end
  return table.concat(texts, ", ")
end

local function new_frame()
  return {}
end

local function same_frame(frame)
  return frame
end

local function declare_function(scope)
  local callee =
    { name = fresh(scope, "f"), type = pick(scope.types), parameters = {}, frame = new_frame }
  local inner = nested(scope, { variables = {}, result = callee.type, jumps = { "return" } })
  local parameters = with_parameters(inner, callee)
  callee.body = sequence { statements(inner, random(3), 1), jump(inner, "return") }
  table.insert(scope.functions, callee)
  return ("%s %s(%s) {\n%s\n}"):format(callee.type.text, callee.name, parameters, callee.body.text)
end

local function declare_action(scope)
  local callee = { name = fresh(scope, "act"), parameters = {}, frame = same_frame }
  local inner = nested(scope, { jumps = { "return", "return", "exit" } })
  local parameters = with_parameters(inner, callee)
  callee.body = statements(inner, random(4), 1)
  table.insert(scope.actions, callee)
  return ("action %s(%s) {\n%s\n}"):format(callee.name, parameters, callee.body.text)
end

local PROGRAM = [[
header Box<T> { T field; }
T same<T>(in T value) { return value; }
%s
control Main(packet_out packet) {
%s
%s
apply {
%s
}
}
Running(Main()) main;
]]

local function each(count, make, ...)
  local list = {}
  for index = 1, count do
    list[index] = make(...)
  end
  return list
end

---The text of a program, and what it shows, in the model's notation.
return function(seed)
  math.randomseed(seed)
  local scope = { variables = {}, functions = {}, actions = {}, jumps = {} }
  scope.program, scope.types = { names = 0, shown = {} }, each(3, expressions.random_type)
  local functions = table.concat(each(3, declare_function, scope), "\n")
  local locals, finale = {}, {}
  for index = 1, 6 do
    locals[index] = declare(scope, scope.types[index % 3 + 1])
  end
  local actions = table.concat(each(2, declare_action, scope), "\n")
  local body = statements(scope, 12, 2)
  for index = 1, 6 do
    local name = scope.variables[index].name
    finale[index] = show(
      scope,
      node(function(frame)
        return frame[name]
      end, "%s", name)
    )
  end
  locals, body = sequence(locals), sequence { body, sequence(finale) }
  sequence({ locals, body }).run {}
  return PROGRAM:format(functions, locals.text, actions, body.text), scope.program.shown
end
