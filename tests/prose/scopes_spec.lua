-- Prose invents variables, and drops steps. Whatever it does, a step reads only what is bound.

local generate = require "tests.engine.generate"
local p4spectec = require "p4spectec"
local prose = require "p4spectec.prose"
local support = require "tests.support"

local BINDERS = { pattern = true, targets = true, heading = true }

local function each_variable(node, visit)
  if node.kind == "variable" then return visit(node.name) end
  for _, part in pairs(node) do
    if type(part) == "table" then each_variable(part, visit) end
  end
end

local function check_scopes(step, bound)
  step = step.kind == "repeat" and step.step or step
  local is_call = step.kind == "rule" or step.kind == "let_judgement"
  local inner = step.body and setmetatable({}, { __index = bound }) or bound
  for field, part in pairs(step) do
    if type(part) == "table" and field ~= "body" and not (BINDERS[field] or is_call) then
      each_variable(part, function(name)
        assert(bound[name], name .. " is not bound")
      end)
    end
  end
  for field, part in pairs(step) do
    if type(part) == "table" and (BINDERS[field] or is_call) then
      each_variable(part, function(name)
        inner[name] = true
      end)
    end
  end
  for _, next_step in ipairs(step.body and (step.body.steps or { step.body }) or {}) do
    check_scopes(next_step, inner)
  end
end

describe("the prose of random specifications", function()
  it("reads only bound variables, and suits every renderer", function()
    for seed = 1, 15 do
      math.randomseed(seed)
      local text, functions = generate.spec()
      local folder <close> = support.folder { ["a.watsup"] = text }
      local spec = assert(p4spectec.load(folder.path))
      for _, name in ipairs(functions) do
        check_scopes(assert(prose.tree(spec, "func-prose", name:sub(2))).content, {})
      end
      for _, renderer in ipairs { "asciidoc", "document", "markdown", "latex" } do
        assert(prose.render(spec, { renderer = renderer }))
      end
    end
  end)
end)
