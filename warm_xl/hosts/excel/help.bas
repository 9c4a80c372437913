Option Explicit
Option Private Module
' Written by warm-xl. Excel forgets the help for arguments, so it is given again each time the file opens.

Sub Auto_Open()
    Dim wasAddin As Boolean, wasSaved As Boolean
    wasAddin = ThisWorkbook.IsAddin
    wasSaved = ThisWorkbook.Saved
    On Error Resume Next
    ' Excel refuses to describe the functions of a hidden workbook.
    If wasAddin Then ThisWorkbook.IsAddin = False
    DescribeAll
    If wasAddin Then ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = wasSaved
End Sub

Private Sub Describe(ByVal macroName As String, ByVal text As String, ByVal arguments As Variant)
    macroName = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & macroName
    If IsEmpty(arguments) Then
        Application.MacroOptions Macro:=macroName, Description:=text, Category:="$category"
    Else
        Application.MacroOptions Macro:=macroName, Description:=text, Category:="$category", _
            ArgumentDescriptions:=arguments
    End If
End Sub

Private Sub DescribeAll()
    ' $descriptions
End Sub
