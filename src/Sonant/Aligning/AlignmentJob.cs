using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Recognition;

namespace Sonant.Aligning;

/// <summary>An utterance as the pieces that are searched: itself if it is short, and otherwise a few seconds each.</summary>
internal sealed class AlignmentJob
{
    // Less than this of speech that is not in the text is a breath or a slip.
    private const int LeastExtraFrames = 25;

    private readonly StaticFeatures whole;
    private readonly List<Piece> pieces;

    public AlignmentJob(StaticFeatures whole, PhoneTranscript transcript, AcousticModel model, Workers workers)
    {
        this.whole = whole;
        if (whole.Count <= SpeechDetection.MostFramesWhole)
        {
            (pieces, Parts) = ([new Piece(0, whole.Count, 0, transcript.Words.Length)], [(whole, transcript)]);
            return;
        }

        List<Landmark> landmarks = TextSpotter.Find(whole, transcript, model, workers);
        HashSet<int> firm = [.. landmarks.Select(landmark => landmark.Word)];
        pieces = Division.Of(landmarks, whole.Count, transcript.Words.Length);
        PhoneTranscript TextOf(Piece piece) => new(
        [
            .. Enumerable.Range(0, piece.Words).Select(piece.WordAt)
                .Select(word => transcript.Words[word] with { IsLoose = !(piece.IsForced || firm.Contains(word)) }),
        ]);
        Parts = [.. Voices.Cut(whole, [.. pieces.Select(piece => (piece.Start, piece.End))]).Zip(pieces.Select(TextOf))];
    }

    public (StaticFeatures Features, PhoneTranscript Transcript)[] Parts { get; }

    /// <summary>
    /// Joins what was found in the <see cref="Parts"/>: phones with times in frames, or null where there was no path.
    /// </summary>
    public Placement Join(IEnumerable<PlacedPhone[]?> results)
    {
        var placement = new Placement([], []);
        int reached = 0;
        foreach ((Piece piece, PlacedPhone[]? phones) in pieces.Zip(results).Where(each => each.Second is not null))
        {
            AddExtra(placement, reached, piece.Start);
            reached = piece.End;
            PlacedPhone InWhole(PlacedPhone phone) => phone with
            {
                Word = piece.WordAt(phone.Word),
                Start = TimeOf(piece.Start + phone.Start),
                End = TimeOf(piece.Start + phone.End),

                // Words that recognition could not find with the text's help are not vouched for.
                Fit = piece.IsForced ? Math.Min(0, phone.Fit) : phone.Fit,
            };
            foreach (PlacedPhone extra in phones!.Where(phone => phone is { Word: < 0, Phone: PhoneSet.Filler }))
            {
                AddExtra(placement, piece.Start + (int)Math.Ceiling(extra.Start), piece.Start + (int)extra.End);
            }

            int taken = placement.Words is [.., var last] ? last.Word : -1;
            placement.Words.AddRange(phones!.Where(phone => phone.Word >= 0).Select(InWhole).Where(phone => phone.Word > taken)
                .GroupBy(phone => phone.Word, (_, all) => new PlacedWord([.. all])));
        }

        AddExtra(placement, reached, whole.Count);
        return placement;
    }

    // To the millisecond.
    private double TimeOf(double frame) =>
        frame >= whole.Count ? whole.Duration : Math.Round(frame / FrontEndSettings.FramesPerSecond, 3);

    private void AddExtra(Placement placement, int start, int end)
    {
        int[] loud = [.. Enumerable.Range(start, Math.Max(0, end - start)).Where(frame => !whole.Pauses[frame])];
        if (loud.Length >= LeastExtraFrames)
        {
            placement.Extra.Add((TimeOf(loud[0]), TimeOf(loud[^1] + 1)));
        }
    }
}
