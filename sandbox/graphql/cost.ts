import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLSchema,
  getArgumentValues,
  getNamedType,
  isInterfaceType,
  isObjectType,
  Kind,
  type SelectionSetNode,
} from "graphql";
import { pageLimit } from "./connection.ts";

/** The cost of a field itself where it is not 1: those that call Gitaly, and those priced by hand. */
const OWN_COST: Record<string, number> = {
  "MergeRequest.diffHeadSha": 2,
  "MergeRequest.diffStats": 2,
  "MergeRequest.diffStatsSummary": 2,
  "MergeRequest.reviewers": 5,
  "WorkItemWidgetLinkedItems.linkedItems": 5,
  // Each of these has 1 more for being sorted, and the last another for calling Gitaly.
  "Project.issues": 2,
  "Project.mergeRequests": 2,
  "Project.workItems": 2,
  "WorkItemWidgetNotes.discussions": 3,
};

/** What each node of a page adds, in hundredths. Connections without a resolver have no multiplier. */
const PER_NODE: Record<string, number> = {
  "Project.issues": 1,
  "Project.mergeRequests": 1,
  "Project.workItems": 1,
  "WorkItemWidgetNotes.discussions": 5,
};

interface Query {
  schema: GraphQLSchema;
  document: DocumentNode;
  variables: Record<string, unknown>;
}

interface Cost {
  complexity: number;
  depth: number;
}

/** The fields that apply to an object type, by response key, with fragments opened. */
function collect(
  query: Query,
  type: string,
  sets: SelectionSetNode[],
  fields = new Map<string, FieldNode[]>(),
) {
  for (const selection of sets.flatMap((set) => set.selections)) {
    if (selection.kind === Kind.FIELD) {
      const key = (selection.alias ?? selection.name).value;
      fields.set(key, [...(fields.get(key) ?? []), selection]);
      continue;
    }
    const fragment =
      selection.kind === Kind.INLINE_FRAGMENT
        ? selection
        : query.document.definitions.find(
            (it): it is FragmentDefinitionNode =>
              it.kind === Kind.FRAGMENT_DEFINITION && it.name.value === selection.name.value,
          );
    const applies = objectTypes(query, fragment?.typeCondition?.name.value ?? type).some(
      ({ name }) => name === type,
    );
    if (fragment && applies) collect(query, type, [fragment.selectionSet], fields);
  }
  return fields;
}

function objectTypes({ schema }: Query, name: string) {
  const type = schema.getType(name);
  if (isInterfaceType(type)) return schema.getPossibleTypes(type);
  return isObjectType(type) ? [type] : [];
}

function fieldCost(
  query: Query,
  key: string,
  field: GraphQLField<unknown, unknown> | undefined,
  nodes: FieldNode[],
) {
  const [node] = nodes;
  if (!field || !node) return { complexity: 1, depth: 1 };
  const children = measure(
    query,
    getNamedType(field.type).name,
    nodes.flatMap((it) => it.selectionSet ?? []),
  );
  const { first } = getArgumentValues(field, node, query.variables);
  const hundredths = 100 + (PER_NODE[key] ?? 0) * pageLimit(typeof first === "number" ? first : null);
  const complexity = Math.floor((((OWN_COST[key] ?? 1) + children.complexity) * hundredths) / 100);
  return { complexity, depth: children.depth + 1 };
}

/** Scores selections on a type as GitLab does. An interface costs as much as its dearest implementation. */
export function measure(query: Query, typeName: string, sets: SelectionSetNode[]): Cost {
  const cost = { complexity: 0, depth: 0 };
  for (const type of objectTypes(query, typeName)) {
    let complexity = 0;
    for (const nodes of collect(query, type.name, sets).values()) {
      const name = nodes[0]?.name.value ?? "";
      const field = fieldCost(query, `${type.name}.${name}`, type.getFields()[name], nodes);
      complexity += field.complexity;
      cost.depth = Math.max(cost.depth, field.depth);
    }
    cost.complexity = Math.max(cost.complexity, complexity);
  }
  return cost;
}
