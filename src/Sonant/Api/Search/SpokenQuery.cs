using Sonant.Audio;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant;

/// <summary>A word or phrase to search for in a <see cref="SpeechIndex"/>, given by spoken examples of it.</summary>
/// <param name="Name">The name that the query's hits are reported under.</param>
/// <param name="Examples">
/// From 1 to 100 examples, each lasting 0.05 to 10 s. An example is a whole recording, or the stretch of a longer one from
/// <see cref="Utterance.Start"/> to <see cref="Utterance.End"/>.
/// </param>
public sealed record SpokenQuery(string Name, IReadOnlyList<Utterance> Examples)
{
    /// <summary>
    /// Lists the queries in a folder, sorted by name. Each subfolder is one query, whose examples are all the recordings under
    /// it. Each recording that lies directly in the folder is a query too.
    /// </summary>
    /// <exception cref="InputException">The folder is missing or holds no audio.</exception>
    public static IReadOnlyList<SpokenQuery> LoadFolder(string path)
    {
        if (!Directory.Exists(path))
        {
            throw new InputException(
                path, "there is no such folder", "name one that has a subfolder of recordings for each query");
        }

        List<SpokenQuery> queries = [];
        foreach (string folder in Directory.GetDirectories(path).Where(folder => !IsHidden(folder)))
        {
            IEnumerable<string> files = Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Where(IsAudioFile);
            queries.Add(FromFiles(Path.GetFileName(folder), files));
        }

        foreach (string file in Directory.GetFiles(path).Where(IsAudioFile))
        {
            queries.Add(FromFiles(Path.GetFileNameWithoutExtension(file), [file]));
        }

        if (queries.All(query => query.Examples.Count == 0))
        {
            throw new InputException(
                path, "there is no audio in this folder or under it", "put each query's recordings in a subfolder");
        }

        return [.. queries.OrderBy(query => query.Name, StringComparer.Ordinal)];
    }

    private static bool IsHidden(string path) => Path.GetFileName(path).StartsWith('.');

    private static bool IsAudioFile(string path) => AudioFormats.HasAudioExtension(path) && !IsHidden(path);

    // A file's path serves as both the id and the speaker of its example.
    private static SpokenQuery FromFiles(string name, IEnumerable<string> files)
    {
        IEnumerable<Utterance> examples =
            files.Order(StringComparer.Ordinal).Select(file => new Utterance(file, file, Recording.FromFile(file)));
        return new SpokenQuery(name.Normalize(), [.. examples]);
    }
}
