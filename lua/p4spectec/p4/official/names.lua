-- What the typed program says about an object, and the store does not: its declared type, and its
-- name for the control plane.
--
-- The rules know an object by its path, such as main.ig.acl. The same object is MyIngress.acl to
-- p4c, and so to tests and files of entries. A path is followed through the declarations, one step
-- at a time, to find that name.

local rules = require "p4spectec.p4.official.rules"

local INSTANTIATION = "_ _ _ ( _ ) _ _ ;"
local CONSTRUCTOR_CALL = "_ ( _ )"

-- The slots of a declaration that can be instantiated; its name is in the second.
local TEMPLATES = {
  ["_ PARSER _ < _ , _ > ( _ ) ( _ ) { _ _ }"] = { parameters = 6, locals = 7 },
  ["_ CONTROL _ < _ , _ > ( _ ) ( _ ) { _ APPLY _ }"] = { parameters = 6, locals = 7 },
  ["_ PACKAGE _ < _ , _ > ( _ ) ;"] = { parameters = 5, is_package = true },
  ["_ EXTERN _ < _ , > { _ _ }"] = { constructors = 4, methods = 5 },
}

-- The slot of the name, in the other declarations that make an object.
local NAME_SLOTS = { ["_ TABLE _ _ { _ }"] = 3, ["_ VALUE_SET < _ > ( _ ) _ ;"] = 4 }

---@class p4spectec.official.Template
---@field name string
---@field is_package? boolean
---@field parameters? userdata of the constructor of a block or package
---@field locals? userdata
---@field constructors? userdata of an extern
---@field methods? userdata

---@class p4spectec.official.Origin
---@field name string for the control plane
---@field template? p4spectec.official.Template
---@field arguments? userdata of its constructor
---@field declaration? userdata of a table or value set
---@field children? table<string, p4spectec.official.Origin> by their steps

---@class p4spectec.official.Names
---@field templates table<string, p4spectec.official.Template>
---@field functions userdata[] the prototypes of the extern functions
local Names = {}
Names.__index = Names

local function template_of(declaration, slots)
  local template = { name = declaration[2] }
  for field, slot in pairs(slots) do
    template[field] = slot == true or declaration[slot]
  end
  return template
end

---@param spec p4spectec.Spec
---@param ir userdata the typed program
---@return p4spectec.official.Names
function Names.new(spec, ir)
  local self = { spec = spec, templates = {}, functions = {} }
  local declarations = ir[1]
  for i = 1, #declarations do
    local declaration = declarations[i]
    local shape = declaration:shape()
    if TEMPLATES[shape] then
      self.templates[declaration[2]] = template_of(declaration, TEMPLATES[shape])
    elseif shape == "_ EXTERN _ ;" then
      table.insert(self.functions, declaration[2])
    end
  end
  self.top = { name = "", template = { locals = declarations } }
  return setmetatable(self, Names)
end

---A name within another, unless it begins with a dot.
---@param outer string
---@param name string
---@return string
function Names.qualify(outer, name)
  return name:match "^%.(.*)" or outer == "" and name or outer .. "." .. name
end

local function template_for(self, type)
  return self.templates[self.spec:call("unroll_typeIR", type)[1]]
end

local function add_declared(self, owner, declaration)
  local shape = declaration:shape()
  local declared = declaration[shape == INSTANTIATION and 5 or NAME_SLOTS[shape] or 0]
  if not declared then return end
  local annotated = rules.annotated_name(self.spec, declaration[1], declared)
  local child = { name = Names.qualify(owner.name, annotated), declaration = declaration }
  if shape == INSTANTIATION then
    child.template, child.arguments = template_for(self, declaration[2]), declaration[4]
  end
  -- The rules use both names in paths.
  owner.children[declared], owner.children[annotated] = child, child
end

local function without_casts(expression)
  local shape = expression[1]:shape()
  if shape ~= "( _ ) _" and shape ~= "( _ )" then return expression end
  return without_casts(expression[1][#expression[1]])
end

---A block that is made as an argument of a package goes by the name of its type.
local function add_argument(self, owner, parameter, argument)
  local expression, note = without_casts(argument):unpack()
  if expression:shape() ~= CONSTRUCTOR_CALL then return end
  local template = template_for(self, note[1])
  local name = owner.template.is_package and template.locals and template.name
    or Names.qualify(owner.name, parameter)
  owner.children[parameter] = { name = name, template = template, arguments = expression[2] }
end

local function children_of(self, owner)
  if owner.children then return owner.children end
  owner.children = {}
  local template = owner.template or {}
  if template.parameters and owner.arguments then
    for parameter, argument in pairs(rules.by_parameter(template.parameters, owner.arguments)) do
      add_argument(self, owner, parameter, argument)
    end
  end
  for i = 1, #(template.locals or {}) do
    add_declared(self, owner, template.locals[i])
  end
  return owner.children
end

---@param path string[]
---@return p4spectec.official.Origin
function Names:origin(path)
  local origin = self.top
  for _, printed in ipairs(path) do
    local children, step = children_of(self, origin), rules.unescaped(printed)
    -- What is not declared is applied directly, under the name of its type, or is an argument.
    children[step] = children[step]
      or {
        name = Names.qualify(origin.name, step),
        template = self.templates[step:match "^%.?(.*)"],
      }
    origin = children[step]
  end
  return origin
end

return Names
