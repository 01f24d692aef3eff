namespace Sonant.Aligning;

/// <summary>A phone in its whole utterance.</summary>
/// <param name="Phone">Its number, which is the filler's for speech that is not in the text.</param>
/// <param name="Word">Its word's place in the transcript; -1 for such speech.</param>
/// <param name="Start">In seconds.</param>
/// <param name="End">In seconds.</param>
/// <param name="Fit">As <see cref="TextFit.OfPhones"/> gives.</param>
internal readonly record struct PlacedPhone(int Phone, int Word, double Start, double End, float Fit);

/// <summary>A word's phones, in order.</summary>
internal sealed record PlacedWord(PlacedPhone[] Phones)
{
    public int Word => Phones[0].Word;

    public double Start => Phones[0].Start;

    public double End => Phones[^1].End;

    public double Frames => (End - Start) * Features.FrontEndSettings.FramesPerSecond;

    public double Fit => Phones.Sum(phone => phone.Fit);
}

/// <summary>What alignment found in one utterance. Words that were not said are absent.</summary>
/// <param name="Words">In order of both time and text.</param>
/// <param name="Extra">The stretches, in seconds and in order, that hold speech which is not in the text.</param>
internal sealed record Placement(List<PlacedWord> Words, List<(double Start, double End)> Extra);
