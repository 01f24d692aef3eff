using Sonant.IO;

namespace Sonant.Tests.Robustness;

/// <summary>Damaged files for all <see cref="Readers"/>. <c>SONANT_MUTATIONS=50</c> tries 50 times as many.</summary>
public sealed class MutationTests : IDisposable
{
    private static readonly int Times = int.TryParse(Environment.GetEnvironmentVariable("SONANT_MUTATIONS"), out int n) ? n : 1;

    private readonly Scratch scratch = new();

    public static TheoryData<string> All => [.. Readers.All.Keys];

    public static TheoryData<string> Audio => [.. Readers.Audio.Keys];

    public static TheoryData<string> Sealed => [.. Readers.Sealed.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(All))]
    public void AMutatedFileEndsInAResultOrAClearProblem(string name)
    {
        Reader reader = Readers.All[name];
        Subject subject = reader.Prepare(scratch);
        Assert.Empty(subject.Use(subject.Path));

        Ending[] endings = Harness.Mutate(subject, Times * reader.Seeds, reader.Megabytes);

        // The mutations must do harm, yet not so much that all stop at the first check.
        Assert.InRange(endings.Count(ending => ending.Problems.Length > 0), 1, endings.Length - 1);
    }

    [Theory]
    [MemberData(nameof(Audio))]
    public void ARecordingCutAnywhereIsRefused(string name)
    {
        Subject subject = Readers.Audio[name].Prepare(scratch);
        Assert.All(Cuts(subject.Original), length => Refusal(name, subject, subject.Original[..length]));
    }

    [Theory]
    [MemberData(nameof(Sealed))]
    public void ASectionCutAnywhereIsRefused(string name)
    {
        Subject subject = Readers.Sealed[name].Prepare(scratch);
        foreach ((string section, byte[] contents) in Envelope.Sections(subject.Original))
        {
            Assert.All(Cuts(contents), length => Assert.Contains(
                "malformed", Refusal(name, subject, Envelope.With(subject.Original, section, _ => contents[..length])).Cause));
        }
    }

    // Every length near the two ends, and fewer between.
    private static IEnumerable<int> Cuts(byte[] bytes)
    {
        for (int length = 0; length < bytes.Length; length += 1 + (Math.Min(length, bytes.Length - length) / 2))
        {
            yield return length;
        }
    }

    private static Problem Refusal(string name, Subject subject, byte[] file)
    {
        Ending ending = Harness.Run(subject.Reading(file), Readers.All[name].Megabytes);
        Assert.Null(ending.Fault);
        return Assert.Single(ending.Problems);
    }
}
