-- A renderer that changes the wording of steps, and inherits everything else:
--
--   p4spectec prose --renderer examples/terse-prose.lua examples/lambda

local terse = {
  extends = "asciidoc", -- or "markdown": nothing here is markup

  -- In a string, {field} stands for that field of the node.
  check = "Require: {condition}.",
  let = "Set {pattern} to {value}.",
  rule = "Get {outputs} by {inputs}.",
  result = "Yield {outputs}.",
  ["return"] = "Yield {value}.",
  success = "Done.",
  equal = "{left} equals {right}",
  not_equal = "{left} differs from {right}",
}

-- A function gets the node, and `r`, which renders other nodes and escapes strings.
function terse.has_length(node, r)
  return ("%s has %d element%s"):format(
    r(node.subject),
    node.length,
    node.length == 1 and "" or "s"
  )
end

-- `r:inherited` gives what the overridden template would. This adds the place of each group.
function terse.rule_group(node, r)
  local place = node.body.steps[1] and node.body.steps[1].place
  local note = place and r(("From %s, line %d."):format(place.file:match "[^/]*$", place.line))
  return r:inherited(node) .. (note and "\n\n" .. note or "")
end

return terse
