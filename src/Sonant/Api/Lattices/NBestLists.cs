using Sonant.Annotations;
using Sonant.Lattices;

namespace Sonant;

/// <summary>
/// Gives the best paths of lattices as annotations with Kaldi's n-best ids: <c>ID-1</c>, <c>ID-2</c> and so on.
/// </summary>
internal static class NBestLists
{
    /// <summary>Returns up to <paramref name="count"/> hypotheses of each lattice in turn, the best first.</summary>
    public static Annotation[] Of(IEnumerable<Lattice> lattices, int count) =>
        [.. lattices.SelectMany(lattice => Hypotheses(lattice, count))];

    /// <summary>Returns the id of a hypothesis without its rank.</summary>
    public static string UtteranceIdOf(Annotation hypothesis) => hypothesis.Id[..hypothesis.Id.LastIndexOf('-')];

    private static IEnumerable<Annotation> Hypotheses(Lattice lattice, int count) =>
        lattice.BestPaths(count).Select((path, index) => path.Annotation with
        {
            Id = $"{lattice.Id}-{index + 1}",
            RelativePath = path.Annotation.RelativePath is { } relativePath ? $"{relativePath}-{index + 1}" : null,
        });
}
