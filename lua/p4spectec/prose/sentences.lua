-- The grammar that renderers/plain.lua needs to make sentences of steps.

local capitalized = require("p4spectec.prose.pl.phrases").capitalized
local copy = require "p4spectec.base.copy"

local sentences = {}

-- What follows a subject, and the same with "must".
local MODAL = {
  { "^ is not ", " must not be " },
  { "^ is ", " must be " },
  { "^ has ", " must have " },
  { "^ does not ", " must not " },
  { "^ (hold)s", " must %1" },
  { "^ (give)s ", " must %1 " },
  { "^ (succeed)s", " must %1" },
  { "^ (exist)s", " must %1" },
}

local demand

---Whether a template is a bundled one. Only then do we know what sort of words it gives.
---@param kind string
---@param r prose.Rendering
function sentences.is_ours(kind, r)
  return r.templates[kind].is_bundled
end

local function opened(node, r, is_first)
  return r(is_first and capitalized(node) or node)
end

---The condition is rendered as it is, and then its verb is changed. So the words of a user's
---template stay, and if its verb is unknown there is no demand.
local function of_subject(condition, r, is_first)
  local subject = condition.subject or condition.left or condition.element or condition.judgement
  if not subject then return nil end
  local whole, opening = r(condition), r(subject)
  for _, form in ipairs(whole:sub(1, #opening) == opening and MODAL or {}) do
    local rest, count = whole:sub(#opening + 1):gsub(form[1], form[2])
    if count > 0 then return opened(subject, r, is_first) .. rest end
  end
end

local DEMANDS = { ["or"] = function() end, equivalent = function() end }

DEMANDS["and"] = function(condition, r, is_first)
  local left, right = demand(condition.left, r, is_first), demand(condition.right, r)
  return left and right and left .. ", and " .. right
end

function DEMANDS.implies(condition, r, is_first)
  local right = demand(condition.right, r) or "check that " .. r(condition.right)
  return ("%s %s, then %s"):format(is_first and "If" or "if", r(condition.left), right)
end

function DEMANDS.for_all(condition, r, is_first)
  local each = demand(condition.condition, r) or "check that " .. r(condition.condition)
  return opened({ kind = "for_each", ranges = condition.ranges }, r, is_first) .. ", " .. each
end

function DEMANDS.called(condition, r, is_first)
  local test = demand(condition.condition, r, is_first)
  return test and test .. "; call it " .. r(condition.name)
end

function DEMANDS.with_known(condition, r, is_first)
  local test = demand(condition.condition, r, is_first)
  return test and test .. ", with the same " .. r(condition.names)
end

function DEMANDS.provided(condition, r, is_first)
  local test, proviso = demand(condition.condition, r, is_first), demand(condition.proviso, r)
  return test and proviso and test .. ", and " .. proviso
end

---A condition with "must", if it can be put so.
---@param condition prose.Node
---@param r prose.Rendering
---@param is_first? boolean whether it opens a sentence
---@return string?
function demand(condition, r, is_first)
  if condition.demand then return opened(condition.demand, r, is_first) end
  if not DEMANDS[condition.kind] then return of_subject(condition, r, is_first) end
  if not sentences.is_ours(condition.kind, r) then return nil end
  return DEMANDS[condition.kind](condition, r, is_first)
end

sentences.demand = demand

---A step as the end of another's sentence.
---@param step prose.Node
---@param r prose.Rendering
---@return string
function sentences.clause(step, r)
  local text = r(copy(step, { is_clause = true }))
  local has_case = step.kind:find "^check" and sentences.is_ours("check", r)
  return has_case and text or (text:gsub("^%u%l", string.lower))
end

local CLAUSES = { implies = true, for_all = true }
local ENDINGS = { ["return"] = true, result = true, success = true, failure = true, try = true }

---The one step of a body, if it is short enough to end the sentence that leads to it.
---@param body prose.Node
---@return prose.Node?
function sentences.sole_step(body)
  local steps = body.steps or {}
  local step = not steps[2] and steps[1]
  local is_plain_check = step and step.kind == "check" and not CLAUSES[step.condition.kind]
  return step and (ENDINGS[step.kind] or is_plain_check) and step or nil
end

return sentences
