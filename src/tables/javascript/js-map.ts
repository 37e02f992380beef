export default { name: 'js-map', create: (): Map<unknown, unknown> => new Map() };
