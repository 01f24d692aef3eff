using System.Text.RegularExpressions;

namespace Sonant.Corpora;

/// <summary>
/// Finds the speaker of an audio file: the first folder under the root that is not a wrapper. A wrapper is named like a
/// part of a corpus (train, dev-clean, wav), or is the only way on from its parent and leads to further folders.
/// </summary>
internal sealed partial class SpeakerFolders
{
    // The steps that every folder with audio shares, short of the last: that one holds recordings, so may be a speaker.
    private readonly int sharedSteps;

    public SpeakerFolders(IEnumerable<Folder> folders)
    {
        string[][] steps = [.. folders.Where(folder => folder.Audio.Count > 0).Select(folder => folder.Steps)];
        while (steps.Length > 0
            && steps.All(path => path.Length > sharedSteps && path[sharedSteps] == steps[0][sharedSteps])
            && steps.Any(path => path.Length > sharedSteps + 1))
        {
            sharedSteps++;
        }
    }

    /// <summary>The speaker and <see cref="Entry.SpeakerScope"/> of a file. Outside any speaker's folder it is its own.</summary>
    public (string Speaker, string? Scope) Of(Folder folder, string stem)
    {
        int step = Array.FindIndex(folder.Steps, sharedSteps, name => !PartName().IsMatch(name));
        return step < 0
            ? (stem, null)
            : (Folder.Composed(folder.Steps[step]), Folder.FullPathOf(Path.Combine([folder.Root, .. folder.Steps[..step]])));
    }

    // Dev and Val are also given names, so they count only in lower or upper case.
    [GeneratedRegex(
        @"^(?!(?-i:Dev|Val)$)((train(ing)?|dev(el(opment)?)?|val(id(ation)?)?|test(ing)?|eval(uation)?)"
        + "([-_ .](clean|other|set|data).*)?|wavs?|flac|audio|clips|data|corpus|recordings|speakers)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PartName();
}
