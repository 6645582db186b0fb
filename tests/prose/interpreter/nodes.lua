-- What a reader sees in a node of PL. A hint must have its holes in order.

local nodes = {}

function nodes.bare(node)
  local is_wrapper = node.kind == "code" or node.kind == "group" or node.kind == "formula"
  return (is_wrapper or node.kind == "capital") and nodes.bare(node.content) or node
end

---The key of a phrase's link, and what stands in its holes.
function nodes.read_phrase(node)
  local key, items = node.key, {}
  for _, part in ipairs((node.content or node).parts or {}) do
    local is_own_link = part.kind == "phrase"
      and #part.parts <= 3
      and part.parts[#part.parts].kind == "text"
      and part.parts[#part.parts - 1].kind == "link"
      and part.parts[#part.parts - 1].content.kind == "text"
    if is_own_link then
      key = part.parts[#part.parts - 1].key
    elseif part.kind ~= "text" then
      table.insert(items, part)
    end
  end
  return key, items
end

function nodes.read_notation(node, atoms, slots)
  for _, part in ipairs(node.parts) do
    if part.kind == "code" and part.content.kind == "notation" then
      nodes.read_notation(part.content, atoms, slots)
    else
      table.insert(atoms, part.kind == "atom" and part.text or "_")
      slots[#slots + 1] = part.kind ~= "atom" and part or nil
    end
  end
  return table.concat(atoms, " "), slots
end

---For each variable in a node, under how many iterators it stands.
function nodes.depths_in(node, depth, found)
  if node.kind == "variable" then found[node.name] = depth end
  for field, part in pairs(node) do
    if type(part) == "table" and field ~= "demand" then
      nodes.depths_in(part, node.kind == "iteration" and depth + 1 or depth, found)
    end
  end
  return found
end

function nodes.name_of(node)
  return next(nodes.depths_in(node, 0, {}))
end

return nodes
